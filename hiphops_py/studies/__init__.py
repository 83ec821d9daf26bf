"""Design studies: what to build, once it is known how a design fails."""
