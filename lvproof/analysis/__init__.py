"""Decides which statements are worth making about a bare model. The kernel decides the rest.

`survey.analyze` is the entrance. Nothing computed here is believed: a guess becomes a finding
only when its block, read back from text, has been proved.
"""
