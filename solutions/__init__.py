"""The physics of rigid bodies, in SymPy and NumPy."""
