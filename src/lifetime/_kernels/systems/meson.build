foreach name : ['estimator', 'system']
  py.extension_module(
    name, translated['_kernels/systems/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/_kernels/systems',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'estimator.pyi',
  'system.pyi',
  subdir: 'lifetime/_kernels/systems',
)
