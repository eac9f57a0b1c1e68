"""Prints programs: one record for each target, whose templates lay out what it prints."""
