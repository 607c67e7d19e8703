"""Algebra on the kernel's terms, shared by search, discovery and explanations. Not trusted."""
