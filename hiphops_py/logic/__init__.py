"""Boolean graphs and their exact solution. Nothing here knows of components."""
