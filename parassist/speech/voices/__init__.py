"""This package turns text into speech, with a neural voice or the system voice (pyttsx3)."""
