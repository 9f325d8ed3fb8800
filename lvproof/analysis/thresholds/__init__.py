"""The third step: where in the parameters the behaviour changes, and how."""
