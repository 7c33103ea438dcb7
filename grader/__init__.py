"""The engine that sets and marks problems."""
