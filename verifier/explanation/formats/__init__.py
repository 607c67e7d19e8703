"""A document as plain text, Markdown or LaTeX. Nothing here knows about proofs or their rules."""
