"""Builds and solves truncations: finite programs that keep the first rows of an infinite one."""
