"""This package serves the dispatcher's web console, Command's page and the HTTP API.

It is a thin layer: the rules are in `incident`.
"""
