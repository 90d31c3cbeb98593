"""The kernels of the k-sample tests."""
