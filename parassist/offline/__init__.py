"""What needs no live incident: `parassist doctor`, `evaluate` and `replay`."""
