"""Bounds on input, far above real use. docs/language.md states them."""

FILE_BYTES = 3_000_000
INCLUDED_FILES = 100
INCLUDE_DEPTH = 20
LINE_TOKENS = 50_000
# A list of equilibria may have one for each face of a community of twelve species.
LIST_TOKENS = 200_000
BRACKETS = 100
NAME_LENGTH = 200
MACRO_LENGTH = 10_000
DIGITS = 2_000
EXPONENT = 10_000

# These three keep every recursive reader of a tree, sympy included, within Python's stack.
SYNTAX_DEPTH = 150
TERM_DEPTH = 150
NESTING = 50

# A sum with more terms than this is read as a sum of shorter sums.
SUM_TERMS = 64

TERM_SIZE = 100_000
EXPANSION_STEPS = 100_000
