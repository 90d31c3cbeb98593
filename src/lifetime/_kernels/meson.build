subdir('vector')

# Cython's memoryview code, compiled once here instead of once in every module.
py.extension_module(
  '_cyutility',
  custom_target(
    output: '_cyutility.c',
    command: [meson.get_compiler('cython').cmd_array(), '-3', '--generate-shared=@OUTPUT@'],
  ),
  subdir: 'lifetime/_kernels',
  install: true,
)

foreach name : [
  'assess',
  'climb',
  'conditional',
  'curves',
  'em',
  'fitting',
  'higher_order',
  'law',
  'likelihood',
  'limits',
  'location_scale',
  'maximum',
  'member',
  'moments',
  'newton',
  'order',
  'ranks',
  'roots',
  'scans',
  'scheme_search',
  'simd',
  'special',
  'stops',
]
  py.extension_module(
    name, translated['_kernels/' + name],
    include_directories: vector_headers,
    dependencies: [libm, numpy],
    link_with: name == 'simd' ? vector_library : [],
    subdir: 'lifetime/_kernels',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  'assess.pyi',
  'conditional.pyi',
  'em.pyi',
  'fitting.pyi',
  'higher_order.pyi',
  'law.pyi',
  'likelihood.pyi',
  'limits.pyi',
  'location_scale.pyi',
  'member.pyi',
  'moments.pyi',
  'order.pyi',
  'ranks.pyi',
  'roots.pyi',
  'scans.pyi',
  'scheme_search.pyi',
  'simd.pyi',
  'stops.pyi',
  subdir: 'lifetime/_kernels',
)

subdir('chains')
subdir('compare')
subdir('gof')
subdir('nonparametric')
subdir('reading')
subdir('systems')
subdir('regression')
subdir('additive')
subdir('unbiased')
