"""Writes and updates the annotation files that users own. Nothing that they wrote is lost."""
