"""Exact laws of two-sample rank statistics, by Markov chains over the order of the failures."""
