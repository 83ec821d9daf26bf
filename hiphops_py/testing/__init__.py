"""Runs the tests that users write of their models: assertions, snapshots and mutants."""
