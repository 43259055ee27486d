"""This package edits the settings of a running server, for the console's Settings pages.

`changes` writes the files and puts them in force. `policies`, `words`, `sound` and `notifications`
each check one part of what a page asks for. No path is ever taken from a page.
"""
