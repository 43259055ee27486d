"""This package turns what people type and say to the assistant into actions and replies."""
