"""The study of `hiphops explore`."""
