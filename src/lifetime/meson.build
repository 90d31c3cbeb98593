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
  '_errors.py',
  '_monte_carlo.py',
  '_panels.py',
  '_parallel.py',
  '_progress.py',
  '_results.py',
  '_sampler.py',
  'cython_api.pxd',
  'cython_api.pyi',
  'py.typed',
  subdir: 'lifetime',
)

# The C file of each .pyx file in the folders below, by its path without the ending. There are two
# batches, since each more would cost another start of Cython.
translated = {}
translate = [py, files('../../tools/translate.py')]
batches = [[], []]
foreach name : run_command(translate, check: true).stdout().split()
  batches = [batches[1] + name, batches[0]]
endforeach
foreach batch : batches
  sources = []
  outputs = []
  foreach name : batch
    sources += name + '.pyx'
    outputs += name.replace('/', '.') + '.c'
  endforeach
  target = custom_target(
    input: sources, output: outputs, depfile: outputs[0] + '.d',
    command: [
      translate, '@DEPFILE@', '--sources', '@INPUT@', '--outputs', '@OUTPUT@',
      '--options', cython_args,
    ],
  )
  foreach i : range(batch.length())
    translated += {batch[i]: target[i]}
  endforeach
endforeach

subdir('_kernels')
subdir('_executors')
subdir('families')
subdir('_data')
subdir('order_statistics')
subdir('_pivots')
subdir('_inference')
subdir('_fitting')
subdir('simulate')
subdir('design')
subdir('pivotal')
subdir('precedence')
subdir('predict')
subdir('compare')
subdir('gof')
subdir('nonparametric')
subdir('datasets')
subdir('systems')
subdir('regression')
subdir('closeness')
subdir('forecast')
subdir('unbiased')
subdir('plot')
subdir('cli')
subdir('include')

py.extension_module(
  'cython_api', cython_api_sources,
  include_directories: vector_headers,
  dependencies: [
    libm,
    numpy,
    # numpy's own exponential sampler, so that C draws what a Generator would.
    cc.find_library('npyrandom', dirs: numpy_include / '../../random/lib'),
    cc.find_library('npymath', dirs: numpy_include / '../lib'),
  ],
  subdir: 'lifetime',
  install: true,
)
