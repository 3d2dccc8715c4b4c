"""Fault trees, in each of their formats."""
