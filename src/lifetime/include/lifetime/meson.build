installed = include_folder / 'lifetime'
fs.copyfile('../../cython_api.pxd', install: true, install_dir: installed, install_tag: 'devel')

# Meson's own rule for Cython does not know of the headers.
cython_api_sources = custom_target(
  input: '../../cython_api.pyx',
  output: ['cython_api.c', 'cython_api.h', 'cython_api_api.h'],
  depfile: 'cython_api.c.dep',
  command: [meson.get_compiler('cython').cmd_array(), '-M', cython_args, '@INPUT@', '-o', '@OUTPUT0@'],
  install: true,
  install_dir: [false, installed, installed],
  install_tag: 'devel',
)
