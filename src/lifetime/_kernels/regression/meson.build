foreach name : ['cumulants', 'model']
  py.extension_module(
    name, translated['_kernels/regression/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/_kernels/regression',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'cumulants.pyi',
  'model.pyi',
  subdir: 'lifetime/_kernels/regression',
)
