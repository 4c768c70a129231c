"""Observers read a run and warn. They get read-only values, and nothing asks for their verdict."""
