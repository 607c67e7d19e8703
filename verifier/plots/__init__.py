"""`verifier plot`: works the points out exactly, then draws them."""
