project('embedding', 'c', 'cython', meson_version: '>=1.3', default_options: ['buildtype=release'])

py = import('python').find_installation(pure: false)
ask = 'import lifetime, numpy; print(lifetime.get_include()); print(numpy.get_include())'
folders = run_command(py, '-c', ask, check: true).stdout().strip().splitlines()

# numpy's headers are needed only because this extension takes bitgen_t from numpy.
py.extension_module(
  'parallel_fits', 'parallel_fits.pyx',
  cython_args: '-I' + folders[0],
  c_args: '-I' + folders[1],
  dependencies: dependency('openmp', required: false),  # without it the loop has one thread
)

executable(
  'embedded', 'embedded.c',
  c_args: ['-I' + folders[0], '-DPYTHON="@0@"'.format(py.full_path().replace('\\', '/'))],
  dependencies: py.dependency(embed: true),
  build_rpath: py.get_variable('LIBDIR', ''),
  export_dynamic: true,  # extension modules need the symbols of a static libpython
)
