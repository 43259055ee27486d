"""This package holds the known phrases, in `data/`, and the template language that they use."""
