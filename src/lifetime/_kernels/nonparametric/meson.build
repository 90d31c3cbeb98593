py.extension_module(
  'masses', translated['_kernels/nonparametric/masses'],
  dependencies: libm,
  subdir: 'lifetime/_kernels/nonparametric',
  install: true,
)

py.install_sources(
  '__init__.py',
  'masses.pyi',
  subdir: 'lifetime/_kernels/nonparametric',
)
