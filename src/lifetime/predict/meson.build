py.extension_module(
  '_averaging', translated['predict/_averaging'],
  include_directories: vector_headers,
  dependencies: libm,
  subdir: 'lifetime/predict',
  install: true,
)

py.install_sources(
  '__init__.py',
  '_averaging.pyi',
  '_calibrated.py',
  '_exact.py',
  '_joint.py',
  '_mode.py',
  '_prediction.py',
  '_threshold.py',
  '_unit.py',
  '_withdrawn.py',
  subdir: 'lifetime/predict',
)
