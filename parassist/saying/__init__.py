"""Events to words: announcements for the air and for Command, and the lines of the log."""
