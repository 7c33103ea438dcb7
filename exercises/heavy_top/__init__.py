"""Gyroscopes and tops under gravity."""
