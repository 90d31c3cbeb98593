py.install_sources(
  '__init__.py',
  '_canvas.py',
  '_paper.py',
  '_probability.py',
  subdir: 'lifetime/plot',
)
