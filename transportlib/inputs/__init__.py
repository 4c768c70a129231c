"""Read what the user gives: numbers, arrays and functions."""
