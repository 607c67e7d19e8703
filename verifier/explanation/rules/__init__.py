"""The words for each of the kernel's rules."""
