"""What each command does. Their arguments are in cli.py."""
