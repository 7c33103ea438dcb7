"""Writing exercises, and turning one into a student's problem."""
