"""Checks a whole paper from a ledger, which maps its statements to their evidence."""
