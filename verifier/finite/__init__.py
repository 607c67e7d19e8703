"""The independent check: a certificate at exact values of its parameters.

It evaluates expressions, sums series through their recurrences, solves truncations and looks for
counterexamples. It shares no algebra with the kernel, and never makes a verdict `proved`.
"""
