py.install_sources(
  '__init__.py',
  '_accumulation.py',
  '_equation.py',
  '_grey.py',
  '_scores.py',
  subdir: 'lifetime/forecast',
)
