"""The first step of reading: from bytes to lines of tokens."""
