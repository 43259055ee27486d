"""This package is stage 4: it finds who speaks to whom, and places each span in its clause."""
