py.install_sources(
  '__init__.py',
  '_sample.py',
  subdir: 'lifetime/simulate',
)
