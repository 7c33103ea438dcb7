"""A made-up class that hands in real files."""
