"""What only a teacher needs. Neither the student edition nor the site has this package."""
