"""Every step that the kernel checked, for a reader who wants them all."""
