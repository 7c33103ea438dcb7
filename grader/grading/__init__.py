"""From what a class handed in to its results, under the instructor's marking policy."""
