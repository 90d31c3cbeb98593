py.extension_module(
  'masses', 'masses.pyx',
  dependencies: libm,
  subdir: 'lifetime/_kernels/nonparametric',
  install: true,
)

py.install_sources(
  '__init__.py',
  'masses.pyi',
  subdir: 'lifetime/_kernels/nonparametric',
)
