"""This module gathers what the console's routes work with."""

from contextlib import ExitStack
from typing import Self

from parassist.exercises.drill.drills import Drills
from parassist.exercises.practice import Practices
from parassist.live.assistant import Assistant
from parassist.station.changes import Changes


class Services:
    """This class holds the assistant, with the settings editor and exercises that a server adds."""

    def __init__(self, assistant: Assistant) -> None:
        self.assistant = assistant
        self.changes = Changes(assistant)
        self.drills = Drills(assistant)
        self.practices = Practices(assistant)
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self.changes.start()
        self._stack.callback(self.changes.stop)
        self._stack.callback(self.practices.stop)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def is_new(self) -> bool:
        """Return whether nothing has been set up yet: there is no riding list or settings file."""
        listed = self.assistant.riding_lists.current
        return not (listed.units or listed.pool or self.changes.file.exists())
