py.extension_module(
  'cells', translated['_kernels/reading/cells'],
  subdir: 'lifetime/_kernels/reading',
  install: true,
)

py.install_sources(
  '__init__.py',
  'cells.pyi',
  subdir: 'lifetime/_kernels/reading',
)
