"""This module gathers what the console's routes work with."""

from contextlib import ExitStack
from typing import Self

from parassist.exercises.drill.drills import Drills
from parassist.exercises.practice import Practices
from parassist.live.assistant import Assistant
from parassist.review.reviews import Reviews
from parassist.review.suggestions import Suggestions
from parassist.station.changes import Changes
from parassist.trial.background import Background
from parassist.trial.configuration import Configuration


class Services:
    """This class holds the assistant, with a server's settings editor, exercises and trials."""

    def __init__(self, assistant: Assistant) -> None:
        self.assistant = assistant
        self.changes = Changes(assistant)
        self.drills = Drills(assistant)
        self.practices = Practices(assistant)
        self.reviews, self.suggestions = Reviews(assistant.journal), Suggestions()
        self.background = Background(assistant)
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self.changes.start()
        self._stack.callback(self.changes.stop)
        self._stack.callback(self.practices.stop)
        self.background.start()
        self._stack.callback(self.background.stop)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def configuration(self) -> Configuration:
        """Return the words, policy and model that are saved, even if they wait to be in force."""
        return Configuration.of(self.changes.written(), self.assistant.policy)

    @property
    def is_new(self) -> bool:
        """Return whether nothing has been set up yet: there is no riding list or settings file."""
        listed = self.assistant.riding_lists.current
        return not (listed.units or listed.pool or self.changes.file.exists())
