"""The study of `hiphops allocate`."""
