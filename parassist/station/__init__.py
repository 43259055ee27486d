"""What a dispatcher does between fires: changing the settings, a radio drill, and a practice.

`changes` writes the files and puts them in force. `policies`, `words` and `sound` each check one
part of what a page asks for. No path is ever taken from a page.
"""

from contextlib import ExitStack

from parassist.assistant.assembly import Assistant
from parassist.exercises.drills import Drills
from parassist.exercises.practice import Practices
from parassist.station.changes import Changes


class Station:
    def __init__(self, assistant: Assistant) -> None:
        self.assistant = assistant
        self.changes = Changes(assistant)
        self.drills = Drills(assistant)
        self.practices = Practices(assistant)
        self._stack = ExitStack()

    def __enter__(self) -> "Station":
        self.changes.start()
        self._stack.callback(self.changes.stop)
        self._stack.callback(self.practices.stop)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def is_new(self) -> bool:
        """Nothing has been set up."""
        listed = self.assistant.riding_lists.current
        return not (listed.units or listed.pool or self.changes.file.exists())
