"""This package decides which of a recording's hypotheses to believe, and how far.

`recogniser` is the entry point. It runs `quick_listener` on every transmission, and
`second_listener` on those that were not plain and clear.
"""
