py.install_sources(
  '__init__.py',
  '_kaplan_meier.py',
  '_steps.py',
  '_turnbull.py',
  subdir: 'lifetime/nonparametric',
)
