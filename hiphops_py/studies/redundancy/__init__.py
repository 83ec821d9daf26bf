"""The study of `hiphops redundancy`."""
