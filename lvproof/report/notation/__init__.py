"""Mathematics as TeX, in the symbols of its author, broken into lines that fit a page."""
