"""Arguments about solutions."""
