"""This module sends each alarm, and its clearing, to the addresses in the settings."""

from collections.abc import Callable

from parassist.live.incidents.runner import IncidentRunner
from parassist.settings import Settings


class Notifier:
    """The notifier listens to the runner, and sends alarms on threads of its own."""

    def __init__(self, runner: IncidentRunner, settings: Callable[[], Settings]) -> None:
        self._runner, self._settings = runner, settings

    def start(self) -> None: ...
    def stop(self) -> None: ...
