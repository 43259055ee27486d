"""This package is stage 3: a neural model scores what kind of thing was said, in any words.

It never says who or how many. The grammar does that.
"""
