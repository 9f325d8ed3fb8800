"""The fourth step: where solutions go in each regime."""
