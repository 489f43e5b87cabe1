"""Exact derivations from a model: generator, split, boundary, linearisation, R0."""
