"""A run. Start at `loop`: it asks `step_sizes` how far to go, and `stepper` to go there."""
