"""Location-scale models with a design matrix. One sample is the case of a column of ones."""
