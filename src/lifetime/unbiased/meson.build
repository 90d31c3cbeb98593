py.install_sources(
  '__init__.py',
  '_accuracy.py',
  '_conditional.py',
  '_fit.py',
  '_logit.py',
  '_overlap.py',
  '_panels.py',
  '_stress_strength.py',
  '_total.py',
  subdir: 'lifetime/unbiased',
)
