foreach name : ['order_kernel', 'scale_kernel', 'shape_kernel']
  py.extension_module(
    name, translated['_pivots/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/_pivots',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'exponentials.py',
  'order_kernel.pyi',
  'samples.py',
  'scale.py',
  'scale_kernel.pyi',
  'shape.py',
  'shape_kernel.pyi',
  subdir: 'lifetime/_pivots',
)
