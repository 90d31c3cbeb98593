py.install_sources(
  '__init__.py',
  subdir: 'lifetime/_kernels/systems',
)
