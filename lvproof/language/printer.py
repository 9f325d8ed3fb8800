"""Everything that writes `.lv` spelling. Unlike the reader, this imports sympy."""

from lvproof.language.printing.spelling import (
    print_condition,
    print_conditions,
    print_point,
    print_statement,
    print_string,
    print_term,
)
from lvproof.language.printing.symbolic import (
    Unwritable,
    condition_from_formula,
    print_expr,
    print_formula,
    print_math,
    print_step,
    term_from_expr,
)
from lvproof.language.printing.writing import print_block, print_definition, print_model

__all__ = [
    "Unwritable",
    "condition_from_formula",
    "print_block",
    "print_condition",
    "print_conditions",
    "print_definition",
    "print_expr",
    "print_formula",
    "print_math",
    "print_model",
    "print_point",
    "print_statement",
    "print_step",
    "print_string",
    "print_term",
    "term_from_expr",
]
