"""True solutions, to measure the schemes against."""
