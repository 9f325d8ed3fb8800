"""Floating-point computations. Their results are evidence, never proof."""
