"""Quick guesses about signs, which every step of an analysis makes."""
