py.install_sources(
  '__init__.py',
  'dask.py',
  'relay.py',
  'threads.py',
  'window.py',
  subdir: 'lifetime/_executors',
)
