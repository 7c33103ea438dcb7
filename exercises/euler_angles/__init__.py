"""Rotations and Euler angles."""
