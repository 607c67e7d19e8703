"""The finite programs that keep the first rows of an infinite one, built and solved."""
