"""Make-believe, kept apart from the record: a radio drill, and a practice fire.

A drill measures the assistant on a department's own radios. `script` writes its lines, `drill`
follows a crew through them, `drills` lends it a channel, and `result` says what to change.
A `practice` measures a dispatcher.
"""
