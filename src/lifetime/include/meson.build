# What get_include() points to. In an editable install that is the build folder, so files are copied.
fs = import('fs')
include_folder = py.get_install_dir() / 'lifetime/include'
fs.copyfile('lifetime.h', install: true, install_dir: include_folder, install_tag: 'devel')
subdir('lifetime')
