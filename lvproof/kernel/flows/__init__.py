"""Theorems about solutions. Each rule's docstring states one; its body checks every hypothesis."""
