"""Reads LaTeX as tokens of the language, each with its place in the text. TeX is never run."""
