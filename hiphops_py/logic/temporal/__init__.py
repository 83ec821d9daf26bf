"""Fault trees in which the order of events matters.

`cores` splits off the parts that need a Markov chain. `machine` says how one of them goes from state to state, `chain`
explores its states and `transient` gives their probabilities. `bound` gives a static tree that is never below the truth.
"""
