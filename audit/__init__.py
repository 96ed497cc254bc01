"""Rerun the chapters with other seeds or other numbers, and list what does not survive."""
