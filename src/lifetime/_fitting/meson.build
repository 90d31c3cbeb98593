py.install_sources(
  '__init__.py',
  'estimators.py',
  'many.py',
  'one.py',
  'result.py',
  subdir: 'lifetime/_fitting',
)
