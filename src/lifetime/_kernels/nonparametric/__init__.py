"""The kernels of the estimates without a model."""
