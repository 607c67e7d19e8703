"""An accepted proof, written out as a short mathematical argument."""
