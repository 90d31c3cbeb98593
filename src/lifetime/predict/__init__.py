"""Predicting the failure times of withdrawn units."""
