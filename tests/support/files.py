from pathlib import Path

from parassist.exercises import demo
from parassist.radio.files import read_audio

TESTS = Path(__file__).parent.parent
FIXTURES = TESTS / "fixtures"
ROSTER = FIXTURES / "roster.csv"


def clip(name):
    """A recording, named by what it says."""
    folders = (TESTS / "clips", demo.FOLDER / "clips")
    return next(path for folder in folders if (path := folder / f"{name}.flac").exists())


def sound(name):
    return read_audio(clip(name))
