"""A radio drill measures how well the assistant hears a department's own radios.

`script` writes the lines, `progress` follows a crew through them, `drills` runs one on a channel,
`folders` stores it, and `result` says what to change.
"""
