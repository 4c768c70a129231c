"""The formulas that the book prints, and what can be found out by calling them."""
