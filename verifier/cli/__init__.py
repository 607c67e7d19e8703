"""The command line: one module for each command, and what they share. `main` is the entry point."""

from verifier.cli.group import main

__all__ = ["main"]
