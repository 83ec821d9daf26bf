"""Fault trees as pictures, for documents: SVG, and Graphviz's DOT."""
