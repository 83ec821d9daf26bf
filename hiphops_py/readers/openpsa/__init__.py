"""Fault trees in the Open-PSA Model Exchange Format. Whatever is not supported is refused by name."""
