py.install_sources(
  '__init__.py',
  '_basis.py',
  '_covariates.py',
  '_design.py',
  '_existence.py',
  '_fit.py',
  '_maximum.py',
  '_result.py',
  '_stress.py',
  '_targets.py',
  '_units.py',
  subdir: 'lifetime/regression',
)

subdir('_additive')
