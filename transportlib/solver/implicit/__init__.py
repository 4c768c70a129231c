"""Implicit and two-step schemes: a step solves one sparse linear system."""
