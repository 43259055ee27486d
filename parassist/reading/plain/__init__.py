"""Plain words: the small grammar that must explain every word before a PAR is sure.

`phrasebook/data/plain.toml` lists the phrases. `parsing` covers a transmission with them, `replies`
checks that they come in an order that means one thing, and `questions` does so for a question.
The sentence model plays no part.
"""
