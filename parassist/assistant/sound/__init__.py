"""Sound in and out: a queue for recognition, and a queue for each output that speaks."""
