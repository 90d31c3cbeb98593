configure_file(
  input: '_build.py.in',
  output: '_build.py',
  configuration: {
    'VERSION': meson.project_version(),
    'COMPILER': '@0@ @1@'.format(cc.get_id(), cc.version()),
    'CYTHON': meson.get_compiler('cython').version(),
    'BOUNDS_CHECKED': checked,
  },
  install_dir: py.get_install_dir() / 'lifetime',
  install_tag: 'python-runtime',
)

py.install_sources(
  '__init__.py',
  '__main__.py',
  '_checks.py',
  '_config.py',
  '_data/__init__.py',
  '_data/random_scheme.py',
  '_data/reading.py',
  '_data/sample.py',
  '_data/scheme.py',
  '_errors.py',
  '_fitting/__init__.py',
  '_fitting/estimators.py',
  '_fitting/many.py',
  '_fitting/one.py',
  '_fitting/result.py',
  '_inference/__init__.py',
  '_inference/intervals.py',
  '_inference/likelihood.py',
  '_inference/likelihood_ratio.py',
  '_inference/targets.py',
  '_inference/wald.py',
  '_parallel.py',
  '_results.py',
  'cli/__init__.py',
  'cli/_fit.py',
  'cli/_main.py',
  'py.typed',
  'simulate.py',
  subdir: 'lifetime',
  preserve_path: true,
)

subdir('_kernels')
subdir('families')
