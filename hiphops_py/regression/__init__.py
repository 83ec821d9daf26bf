"""Regression testing of annotations: simulation, explanation, verification, differences, tests and mutants."""
