"""The hand-written library and C core, of which every generated package gets a copy."""
