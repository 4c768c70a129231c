"""Running a notebook in the sandbox, and judging what its functions return."""
