"""Exact pivots for a scale and for a shape, which rest on the spacings of the hazard."""
