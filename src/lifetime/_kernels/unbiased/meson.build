py.extension_module(
  'polynomials', translated['_kernels/unbiased/polynomials'],
  include_directories: vector_headers,
  dependencies: libm,
  subdir: 'lifetime/_kernels/unbiased',
  install: true,
)

py.install_sources(
  '__init__.py',
  'polynomials.pyi',
  subdir: 'lifetime/_kernels/unbiased',
)
