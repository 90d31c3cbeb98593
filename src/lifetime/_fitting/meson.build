py.install_sources(
  '__init__.py',
  'amle.py',
  'arguments.py',
  'blue.py',
  'em.py',
  'general.py',
  'jackknife.py',
  'many.py',
  'one.py',
  'options.py',
  'result.py',
  subdir: 'lifetime/_fitting',
)
