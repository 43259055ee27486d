"""Talking with the dispatcher and Command: what they type and say, and what they are shown."""
