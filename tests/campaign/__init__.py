"""Tools that try to break the checker. They are for its developers, and are not shipped."""
