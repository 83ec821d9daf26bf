"""The study of `hiphops risk`."""
