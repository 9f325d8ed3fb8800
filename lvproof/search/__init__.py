"""Looks for certificates. It may guess, use floats and give up; the kernel decides."""
