"""How `_parallel` keeps threads, a pool or a cluster busy, and stops them."""
