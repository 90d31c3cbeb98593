py.install_sources(
  '__init__.py',
  subdir: 'lifetime/regression/_additive',
)
