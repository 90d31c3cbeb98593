foreach name : ['null', 'rankings', 'statistics']
  py.extension_module(
    name, translated['_kernels/gof/' + name],
    dependencies: libm,
    subdir: 'lifetime/_kernels/gof',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'null.pyi',
  'rankings.pyi',
  'statistics.pyi',
  subdir: 'lifetime/_kernels/gof',
)
