"""Compares the results of two designs, or of a design and a stored record."""
