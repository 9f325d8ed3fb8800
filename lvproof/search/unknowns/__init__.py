"""What to say of an `unknown`."""
