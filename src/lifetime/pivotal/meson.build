py.install_sources(
  '__init__.py',
  '_power.py',
  '_removals.py',
  '_scale.py',
  '_shape.py',
  '_sides.py',
  subdir: 'lifetime/pivotal',
)
