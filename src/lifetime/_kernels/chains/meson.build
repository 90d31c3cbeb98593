foreach name : ['chain', 'linear', 'maxima']
  py.extension_module(
    name, translated['_kernels/chains/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/_kernels/chains',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'chain.pyi',
  'linear.pyi',
  'maxima.pyi',
  subdir: 'lifetime/_kernels/chains',
)
