"""What is stored: the grading folder, the tutor's marks, and the totals."""
