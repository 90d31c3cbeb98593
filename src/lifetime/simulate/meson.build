py.install_sources(
  '__init__.py',
  '_arguments.py',
  '_cost.py',
  '_estimator.py',
  '_experiment.py',
  '_measures.py',
  '_sample.py',
  '_statistic.py',
  '_study.py',
  '_table.py',
  '_targets.py',
  subdir: 'lifetime/simulate',
)
