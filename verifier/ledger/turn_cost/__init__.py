"""The computations of one paper, Online Searching with Turn Cost, that no certificate holds."""
