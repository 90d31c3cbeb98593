py.install_sources(
  '__init__.py',
  'random_scheme.py',
  'risk.py',
  'sample.py',
  'scheme.py',
  subdir: 'lifetime/_data',
)

subdir('reading')
