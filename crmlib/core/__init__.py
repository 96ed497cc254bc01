"""What knows no ecology: labels, checks of input, display and sweeps. Internal."""
