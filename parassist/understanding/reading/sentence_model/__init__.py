"""Stage 3: what kind of thing was said, in whatever words. It never says who, or how many."""
