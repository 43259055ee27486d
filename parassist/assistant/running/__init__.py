"""Running incidents: one queue, one thread that changes them, and one that writes them down."""
