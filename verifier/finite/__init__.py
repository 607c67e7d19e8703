"""A certificate at numbers: an independent check, which shares no algebra with the kernel."""
