"""The same numbers reached another way, with floats and NumPy arrays in and out.

Nothing here imports a derivation or SymPy, and SciPy is loaded only by the calls that use it.
"""
