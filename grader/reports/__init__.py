"""Results, and the documents that show them to students and to the instructor."""
