"""The study of `hiphops optimize`."""
