"""Check a variant's code by proofs and measurements, and check other people's implementations."""
