"""Annotation files to fill in, and their upkeep when the model changes."""
