"""Centres of mass and inertia tensors."""
