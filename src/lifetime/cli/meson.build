py.install_sources(
  '__init__.py',
  '_fit.py',
  '_main.py',
  subdir: 'lifetime/cli',
)
