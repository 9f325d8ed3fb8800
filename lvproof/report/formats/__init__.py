"""A renderer of the document tree for each format."""
