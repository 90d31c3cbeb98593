"""Compiled numerics on plain arrays. Each ``.pxd`` file is the contract of its module."""
