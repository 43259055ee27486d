"""This package recognises each transmission, and files it in the incident that it belongs to."""
