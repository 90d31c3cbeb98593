py.install_sources(
  '__init__.py',
  '_criteria.py',
  '_demonstration.py',
  '_information.py',
  '_optimal.py',
  '_plan.py',
  '_plan_search.py',
  subdir: 'lifetime/design',
)
