"""What a submitted file says: its cells, its code and its written answers."""
