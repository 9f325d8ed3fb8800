"""Arguments, progress and exit statuses. No mathematics."""
