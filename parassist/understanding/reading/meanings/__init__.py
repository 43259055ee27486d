"""This package is stage 5: it turns statements and turns into reports, and reconciles them."""
