"""Principal moments and axes."""
