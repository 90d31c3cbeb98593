py.install_sources(
  '__init__.py',
  '_covariance.py',
  '_law.py',
  '_moments.py',
  '_quadrature.py',
  '_ranks.py',
  subdir: 'lifetime/order_statistics',
)
