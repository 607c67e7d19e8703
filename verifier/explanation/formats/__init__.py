"""An explanation as plain text, Markdown or LaTeX."""
