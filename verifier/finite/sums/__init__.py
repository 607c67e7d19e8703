"""Exact infinite sums of C-finite sequences, once every parameter has a value."""
