"""Grades on their way back to an LMS."""
