"""``explore``: a live explorer of any model."""
