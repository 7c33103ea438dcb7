"""The documents that students receive, and their worked solutions."""
