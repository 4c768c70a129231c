"""A sweep applies a scheme along one axis. There is one for each kind of equation."""
