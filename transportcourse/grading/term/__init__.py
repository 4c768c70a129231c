"""All labs together: who is who from one lab to the next, and each student's total."""
