"""Gives expressions and formulas their meaning, as the kernel's terms."""
