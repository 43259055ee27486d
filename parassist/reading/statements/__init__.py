"""Stage 3: who speaks to whom, and each piece seen in its clause."""
