"""Stage 4: who speaks to whom, and each piece seen in its clause."""
