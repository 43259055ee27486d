"""This package runs radio drills, which measure how well a department's radios are heard.

`script` writes the lines, `progress` follows a crew through them, `drills` runs a drill on a
channel, `folders` stores it, and `result` says what to change.
"""
