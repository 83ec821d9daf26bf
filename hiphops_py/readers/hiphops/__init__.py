"""Models in HiP-HOPS' XML format. Where that format leaves a choice that could change a result, a warning says so."""
