"""This package puts events into words: announcements for the radio and Command, and log lines."""
