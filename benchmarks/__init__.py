"""Speed as ratios to baselines in the same run, and the book's budgets."""
