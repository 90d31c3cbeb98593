py.install_sources(
  '__init__.py',
  'expected.py',
  'intervals.py',
  'likelihood.py',
  'likelihood_ratio.py',
  'targets.py',
  'wald.py',
  subdir: 'lifetime/_inference',
)
