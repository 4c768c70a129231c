"""One file for each equation. `equation` holds the protocol that they all follow."""
