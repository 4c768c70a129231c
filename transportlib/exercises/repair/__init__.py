"""Find the line of a mistake: try small changes to the student's code until one makes it pass."""
