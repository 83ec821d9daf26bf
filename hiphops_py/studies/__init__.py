"""Design studies: what to build, once it is known how a design fails.

Each is a package. Its `__init__` has the public function and its result, `search` finds the answer, `presenter` shows
it, and `command` has the options.
"""
