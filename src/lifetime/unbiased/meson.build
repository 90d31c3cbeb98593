py.install_sources(
  '__init__.py',
  '_accuracy.py',
  '_conditional.py',
  '_fit.py',
  '_gauss.py',
  '_logit.py',
  '_overlap.py',
  '_stress_strength.py',
  '_total.py',
  subdir: 'lifetime/unbiased',
)
