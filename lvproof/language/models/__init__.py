"""Reads a model: its declarations and equations."""
