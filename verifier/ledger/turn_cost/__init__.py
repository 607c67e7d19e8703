"""Checks the parts of one paper, Online Searching with Turn Cost, that no certificate states."""
