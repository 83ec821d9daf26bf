"""Forward simulation of a model, written apart from synthesis so that each checks the other."""
