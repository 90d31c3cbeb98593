"""Likelihoods and interval methods. Nothing here knows of `Fit`."""
