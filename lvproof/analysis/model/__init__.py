"""The first step: which model, on which states, and what its equations show at once."""
