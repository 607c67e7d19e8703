"""Turns each command's results into text for the terminal, JSON, JUnit or GitHub."""
