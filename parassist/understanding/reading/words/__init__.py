"""Stage 1: text to tokens, with one spelling for each word and number."""
