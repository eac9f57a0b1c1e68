"""Measure a variant's errors in a user's own ocean data, for `seaeos audit --ocean`."""
