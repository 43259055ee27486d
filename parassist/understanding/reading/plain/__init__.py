"""This package is the plain grammar, which must explain every word before protection is lowered.

`phrasebook/data/plain.toml` lists its phrases, and `parsing` splits a transmission into them.
`replies` checks that they come in an order that can mean only one thing. `questions` does the same
for a question, and `moves` for leaving and for good news, with `plain_moves.toml`. The sentence
model plays no part.
"""
