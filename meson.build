project(
  'lifetime-inference',
  'c', 'cython',
  version: '0.1.0.dev0',
  license: 'BSD-3-Clause',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'c_std=c11'],
)

py = import('python').find_installation(pure: false)
cc = meson.get_compiler('c')
libm = cc.find_library('m', required: false)
numpy_include = run_command(
  py, '-c', 'import numpy; print(numpy.get_include())', check: true,
).stdout().strip()
# It may lie in the source tree, which include_directories refuses.
numpy = declare_dependency(
  compile_args: ['-I' + numpy_include, '-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION'],
)

checked = get_option('boundscheck') ? 'True' : 'False'
cython_args = [
  '-3',
  '-Xboundscheck=' + checked,
  '-Xinitializedcheck=' + checked,
  '-Xwraparound=False',
  '-Xcdivision=True',
  '-Xauto_pickle=False',
  '-Xannotation_typing=False',
  '--shared=lifetime._kernels._cyutility',
  '--include-dir', meson.project_source_root() / 'src',
]
# No kernel reads errno, and without it a square root is one instruction.
add_project_arguments(cc.get_supported_arguments('-fno-math-errno'), language: 'c')

subdir('src/lifetime')
