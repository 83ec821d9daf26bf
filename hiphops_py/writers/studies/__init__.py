"""How each design study is shown: a module for each gives a `Presentation`."""
