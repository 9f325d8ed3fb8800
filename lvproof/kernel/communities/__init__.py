"""Rules for xᵢ' = xᵢ·(rᵢ + Σ aᵢⱼxⱼ) with rational coefficients, by exact linear algebra alone."""
