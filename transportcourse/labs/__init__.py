"""One folder for each lab, with all that defines it. See docs/writing-labs.md."""
