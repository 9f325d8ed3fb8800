"""How things are said: phrases, and mathematics in the author's own names."""
