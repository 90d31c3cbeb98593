foreach name : [
  '_birnbaum_saunders',
  '_burr12',
  '_exponential2',
  '_gamma',
  '_half_normal',
  '_inverse_gaussian',
  '_polynomial_exponential',
  '_weibull3_profile',
]
  py.extension_module(
    name, translated['families/' + name],
    include_directories: vector_headers,
    dependencies: [libm, numpy],
    subdir: 'lifetime/families',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  '_base.py',
  '_derived.py',
  '_distribution.py',
  '_exponential.py',
  '_extreme_value.py',
  '_fatigue.py',
  '_foreign.py',
  '_location_scale.py',
  '_logistic.py',
  '_loglogistic.py',
  '_lognormal.py',
  '_member.py',
  '_moments.py',
  '_normal.py',
  '_polynomial_exponential.pyi',
  '_registry.py',
  '_scipy.py',
  '_traits.py',
  '_weibull.py',
  '_weibull3.py',
  '_weibull3_profile.pyi',
  subdir: 'lifetime/families',
)
