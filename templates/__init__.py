"""Jinja2 templates for every document. A course may override any of them."""
