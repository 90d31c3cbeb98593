py.install_sources(
  '__init__.py',
  subdir: 'lifetime/regression',
)

subdir('_additive')
