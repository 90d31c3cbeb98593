# The wide paths need GNU vector arithmetic, and compilers for Windows misalign wide registers
# on the stack. Every other platform builds the baseline alone.
paths = {'baseline': []}
dispatch_args = []
if (host_machine.cpu_family() == 'x86_64' and host_machine.system() != 'windows'
    and cc.get_id() in ['gcc', 'clang'] and cc.has_argument('-mavx512dq'))
  wide = ['-mavx2', '-mfma', '-ffp-contract=fast']
  paths += {
    'avx2': wide + ['-DLIFETIME_AVX2'],
    'avx512': wide + ['-mavx512f', '-mavx512dq', '-DLIFETIME_AVX512'],
  }
  dispatch_args = ['-DLIFETIME_X86_PATHS']
endif

path_libraries = []
foreach name, args : paths
  path_libraries += static_library(
    name, 'rows.c', 'lanes.c', 'fatigue.c', 'groups.c', 'masses.c',
    c_args: args, gnu_symbol_visibility: 'hidden',
  )
endforeach

vector_headers = include_directories('.')
vector_library = static_library(
  'dispatch', 'dispatch.c',
  c_args: dispatch_args, link_with: path_libraries, gnu_symbol_visibility: 'hidden',
)
