"""Models and what they share. Internal: import the public names from ``crmlib``."""
