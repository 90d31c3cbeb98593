foreach name : ['_averaging', '_refitting']
  py.extension_module(
    name, translated['predict/' + name],
    include_directories: vector_headers,
    dependencies: libm,
    subdir: 'lifetime/predict',
    install: true,
  )
endforeach

py.install_sources(
  '__init__.py',
  '_averaging.pyi',
  '_calibrated.py',
  '_exact.py',
  '_joint.py',
  '_mode.py',
  '_prediction.py',
  '_refitting.pyi',
  '_threshold.py',
  '_unit.py',
  '_withdrawn.py',
  subdir: 'lifetime/predict',
)
