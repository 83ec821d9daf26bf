"""The kinds of block in a diagram that cannot fail in a way that matters, by the names of their types."""

OBSERVERS = frozenset({"Scope", "Display", "ToWorkspace", "ToFile", "Record", "Assertion", "Stop", "XY Graph"})
INERT = frozenset({"Terminator", "Ground", "DataStoreRead", "DataStoreWrite"})
