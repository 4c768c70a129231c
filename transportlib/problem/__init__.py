"""What is asked: an equation with its grids, boundaries and data."""
