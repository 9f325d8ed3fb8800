"""Arguments about signs, equations and matrices."""
