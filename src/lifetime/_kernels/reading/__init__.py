"""Cells and numbers from delimited UTF-8 text."""
