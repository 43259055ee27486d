"""This package is stage 2: it marks call signs and names, and then groups tokens into spans."""
