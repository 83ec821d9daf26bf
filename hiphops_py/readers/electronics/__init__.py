"""Schematics and bills of materials, and the catalogues that give their parts a rate."""
