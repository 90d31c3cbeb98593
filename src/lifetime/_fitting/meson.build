py.install_sources(
  '__init__.py',
  'estimators.py',
  'many.py',
  'one.py',
  'replicates.py',
  'result.py',
  subdir: 'lifetime/_fitting',
)
