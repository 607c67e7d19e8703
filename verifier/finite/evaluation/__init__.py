"""The values of expressions, rows and evidence, once every parameter has a value."""
