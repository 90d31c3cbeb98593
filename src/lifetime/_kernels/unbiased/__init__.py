"""Kernels of the unbiased estimators."""
