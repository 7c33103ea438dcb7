"""Euler's equations, and the stability of spin."""
