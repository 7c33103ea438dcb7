"""Checking exercises: against their oracles, and against the marker that will judge them."""
