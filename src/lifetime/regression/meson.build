py.install_sources(
  '__init__.py',
  '_units.py',
  subdir: 'lifetime/regression',
)

subdir('_additive')
