"""Plain words: the small grammar that must explain every word before protection is lowered.

`phrasebook/data/plain.toml` lists the phrases. `parsing` covers a transmission with them, `replies`
checks that they come in an order that means one thing, and `questions` does so for a question.
`moves` does so for leaving and for good news, with `plain_moves.toml`.
The sentence model plays no part.
"""
