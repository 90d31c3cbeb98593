py.install_sources(
  '__init__.py',
  '_joint.py',
  '_logits.py',
  '_pitman.py',
  '_record.py',
  '_sequences.py',
  '_table.py',
  '_tilted.py',
  '_weight.py',
  '_weighted.py',
  '_within.py',
  subdir: 'lifetime/closeness',
)
