"""What the tutor and the students see."""
