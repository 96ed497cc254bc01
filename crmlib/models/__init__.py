"""One file for each model, and what they share. Import them from ``crmlib``."""
