py.install_sources(
  '__init__.py',
  'conditional.py',
  'expected.py',
  'intervals.py',
  'likelihood.py',
  'likelihood_ratio.py',
  'linear.py',
  'targets.py',
  'wald.py',
  subdir: 'lifetime/_inference',
)
