"""The last step: the findings as text, as a `.lv` file and as a report."""
