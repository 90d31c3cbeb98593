"""The kernels of the goodness-of-fit tests."""
