subdir('vector')

foreach name : [
  'climb',
  'curves',
  'fitting',
  'law',
  'likelihood',
  'limits',
  'location_scale',
  'maximum',
  'member',
  'newton',
  'roots',
  'scans',
  'simd',
  'special',
]
  py.extension_module(
    name, name + '.pyx',
    include_directories: vector_headers,
    dependencies: libm,
    link_with: name == 'simd' ? vector_library : [],
    subdir: 'lifetime/_kernels',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'fitting.pyi',
  'law.pyi',
  'likelihood.pyi',
  'limits.pyi',
  'location_scale.pyi',
  'member.pyi',
  'scans.pyi',
  'simd.pyi',
  subdir: 'lifetime/_kernels',
)
