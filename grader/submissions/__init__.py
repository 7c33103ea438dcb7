"""From the files that a class hands in to each student's answers."""
