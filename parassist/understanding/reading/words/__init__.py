"""This package is stage 1: it splits text into tokens, with one spelling for each word."""
