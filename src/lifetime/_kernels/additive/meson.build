foreach name : ['response', 'solver', 'system']
  py.extension_module(
    name, translated['_kernels/additive/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/_kernels/additive',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'response.pyi',
  'solver.pyi',
  'system.pyi',
  subdir: 'lifetime/_kernels/additive',
)
