"""Component lifetimes from system lifetimes."""
