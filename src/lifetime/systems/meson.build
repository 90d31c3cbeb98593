py.install_sources(
  '__init__.py',
  '_bootstrap.py',
  '_counting.py',
  '_fit.py',
  '_law.py',
  '_options.py',
  '_problem.py',
  '_result.py',
  '_signature.py',
  '_study.py',
  subdir: 'lifetime/systems',
)
