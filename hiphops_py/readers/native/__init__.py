"""Models in our own language, as YAML or JSON."""
