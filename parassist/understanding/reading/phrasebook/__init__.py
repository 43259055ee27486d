"""The phrases that are known: the files in `data/`, and the language that they are written in."""
