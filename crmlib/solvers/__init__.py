"""What sees only a ``System``: equilibria, verdicts and time courses. Internal."""
