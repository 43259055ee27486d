"""This module builds the whole live assistant from its settings, and starts and stops it."""

import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

from parassist.commands import typed_commands
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal import Journal, open_database
from parassist.live.announcer import Announcer
from parassist.live.devices import Devices, Hardware, Part
from parassist.live.feeds.cad import Dispatch
from parassist.live.feeds.uploads import Uploads
from parassist.live.feeds.watch import FeedWatch
from parassist.live.incidents.channel_plan import ChannelPlan
from parassist.live.incidents.live_incident import LiveIncident, Receipt
from parassist.live.incidents.opening import opening
from parassist.live.incidents.riding_lists import RidingLists
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.clips import Clips
from parassist.live.listening.filing import Filing
from parassist.live.listening.recognition_queue import RecognitionQueue
from parassist.live.listening.traffic import Traffic
from parassist.live.notifying.notifier import Notifier
from parassist.policy import Policy
from parassist.roster import Roster
from parassist.schedule import Clock, SystemClock
from parassist.settings import Origin, Settings
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import Phrasebook, Scene, load_phrasebook
from parassist.understanding.reading.sentence_model import network
from parassist.understanding.reading.spans.call_signs import signs_for

PRUNE_EVERY = 3600  # Seconds between searches for old clips to delete.
NO_RIDING_LIST = (
    "There is no riding list. Add one under Settings in the console, or with"
    " `parassist roster load FILE`."
)


@dataclass(frozen=True)
class Setup:
    """A setup is everything that the assistant is started with."""

    settings: Settings
    data: Path
    policy: Policy
    roster: Roster | Path | None  # A path is watched for changes. None uses the journal's list.
    hardware: Hardware = field(default_factory=Hardware)
    chosen: Mapping[str, str] = field(default_factory=dict)  # Answers to the roster's questions.
    origin: Origin = field(default_factory=Origin)


class Assistant:
    """The assistant owns every live part, from radio to journal. Use `with` to run them."""

    def __init__(self, setup: Setup, clock: Clock | None = None) -> None:
        settings = self.settings = setup.settings
        self.setup, self.policy = setup, setup.policy
        book = load_phrasebook(settings.phrases)
        choice = EngineChoice.of(settings.engine, settings.model, settings.gpu)
        self.recogniser = Recogniser(choice, book)
        self.journal = Journal(open_database(setup.data, settings.database))
        self.synthesiser = Synthesiser(settings.voice.radio, settings.voice.local)

        def current_settings() -> Settings:
            return self.settings

        plan = ChannelPlan(current_settings, lambda: list(self.devices.intakes))
        runner = self.runner = IncidentRunner(self.journal, clock or SystemClock(), plan)
        self.clips = Clips(self.journal.database.folder)
        self.filing = Filing(runner, self.clips, lambda: (self.policy, self.roster))
        self.traffic = Traffic(runner, self.recogniser, self.filing, current_settings)
        self.recognition = RecognitionQueue(runner, self.traffic, current_settings)
        feeds = FeedWatch(runner, current_settings)
        self.uploads = Uploads(runner, self.recognition, feeds, current_settings)
        self.riding_lists = RidingLists(runner, self.check_signs, setup.roster, setup.chosen)
        self.dispatch = Dispatch(runner, current_settings)
        self.notifier = Notifier(runner, current_settings)
        self.devices = Devices(runner, self.recognition, self.synthesiser, feeds, setup.hardware)
        self.devices.wire(settings)
        self._stack = ExitStack()
        self._stopping = threading.Event()
        self.announcer = Announcer(runner, self.devices, self.clips)

    def __enter__(self) -> "Assistant":
        """Start each part in order. If one fails to start, stop those that have started."""
        with ExitStack() as stack:
            stack.callback(self.journal.database.close)
            stack.callback(self.synthesiser.close)
            stack.callback(self.recogniser.close)
            self.journal.database.claim_folder()
            if isinstance(self.recogniser.choice.second, Path):  # A user's folder may be no model.
                self.recogniser.check_second()
            parts: list[Part] = [
                self.notifier,
                self.runner,
                self.riding_lists,
                self.recognition,
                self.uploads,
                self.devices,
            ]
            for part in parts:
                part.start()
                stack.callback(part.stop)
            if problem := network.problem():
                self.runner.note_health("sentence model", problem)
            threading.Thread(target=self._prune_clips, name="clips", daemon=True).start()
            stack.callback(self._stopping.set)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def use(self, settings: Settings) -> None:
        """Apply new settings at once, even if an incident is open.

        The roster file, the speech engine and the database do not change until a restart.
        """
        self.settings = settings
        self.synthesiser.choose(settings.voice.radio, settings.voice.local)
        self.devices.wire(settings)

    def _prune_clips(self) -> None:
        """Delete expired clips every hour until stopped, sparing those of open incidents."""
        while True:
            if (days := self.settings.keep_clips_days) and self.runner.leading:
                self.clips.prune(days, keep=set(self.runner.incidents))
            if self._stopping.wait(PRUNE_EVERY):
                return

    @property
    def book(self) -> Phrasebook:
        return self.recogniser.book

    @property
    def roster(self) -> Roster:
        """Return who is on duty now, according to the latest riding list."""
        return self.riding_lists.latest().at(self.riding_lists.now)

    def check_signs(self, roster: Roster, book: Phrasebook | None = None) -> None:
        """Raise if a roster's call signs and nicknames clash, before an incident uses them."""
        signs_for(Scene.of_roster(roster), book or self.book)

    @property
    def channels(self) -> list[str]:
        """Return the name of every channel that has a live input or is in the settings."""
        return self.runner.channels.known

    @property
    def _free_channels(self) -> list[str]:
        """Return the tactical channels that no incident has, with any in an exercise last."""
        free = (each for each in self.channels if not self.traffic.router.owner(each))
        tactical = (each for each in free if each not in self.runner.channels.dispatch)
        return sorted(tactical, key=self.traffic.exercise.has)

    def open(
        self,
        name: str,
        units: Sequence[str] | None = None,
        channels: Sequence[str] = (),
        by: str | None = None,
        outside_id: str | None = None,
    ) -> Receipt:
        """Open an incident, with `units` on scene, or else as the riding list has them.

        With no `channels`, it takes the first free one, or failing that a dispatch channel.
        `outside_id` is the incident's ID in another system, such as CAD.
        """
        roster, lists = self.roster, self.riding_lists
        if not (roster.units or roster.pool or outside_id):
            raise InputError(NO_RIDING_LIST)
        plan = self.runner.channels
        wanted = [*map(plan.named, channels)] or [*self._free_channels, *plan.dispatch][:1]
        start = replace(opening(name, self.policy, roster, units), by=by, outside_id=outside_id)
        receipt = self.runner.open(start, wanted)
        if warning := lists.doubt:
            self.runner.post(receipt.incident, a.AddNote(warning))
        return receipt

    def tune_in(self, live: LiveIncident) -> None:
        """Give a resumed incident a free channel, if it has none that this run can hear.

        A channel that is a number is kept, since a talkgroup need not be in the settings. An
        incident that a stray mayday opened is left with none.
        """
        old, free = live.state.channels, self._free_channels
        is_stray = not old and any(live.state.conversations)
        if (
            free
            and not is_stray
            and not any(each in self.channels or each.isdecimal() for each in old)
        ):
            self.runner.do(live.id, a.ChangeChannels((free[0],), drop=old))

    def enter(self, incident: str, line: str, by: str | None = None) -> Receipt:
        """Act on a typed line, which is either a /command or the words of a transmission.

        The line is interpreted on the caller's thread, so that it does not hold up the runner.
        """
        live = self.runner.live(incident)
        action = typed_commands.interpret(
            line, live.state, self.runner.elapsed(live), self.book, by
        )
        return self.runner.do(incident, action)
