"""Stage 4: who speaks to whom, and each span seen in its clause."""
