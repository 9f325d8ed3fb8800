"""The trusted part: it alone makes a `Theorem`, and it imports no other part of lvproof."""
