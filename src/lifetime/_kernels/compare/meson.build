foreach name : ['extremal', 'pooled']
  py.extension_module(
    name, translated['_kernels/compare/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/_kernels/compare',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'extremal.pyi',
  'pooled.pyi',
  subdir: 'lifetime/_kernels/compare',
)
