"""The words for each of the kernel's rules. `table.py` says which function tells which rule.

These modules reach the narrator only through the protocol in `narration.py`.
"""
