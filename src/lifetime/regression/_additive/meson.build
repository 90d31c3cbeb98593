py.install_sources(
  '__init__.py',
  '_envelope.py',
  '_fit.py',
  '_influence.py',
  '_laws.py',
  '_posterior.py',
  '_problem.py',
  '_result.py',
  '_smoothing.py',
  '_splines.py',
  subdir: 'lifetime/regression/_additive',
)
