"""The study of `hiphops budget`."""
