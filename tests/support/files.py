from functools import partial
from pathlib import Path

from parassist.exercises import demo
from parassist.radio.files import read_audio

TESTS = Path(__file__).parent.parent
FIXTURES = TESTS / "fixtures"
ROSTER = FIXTURES / "roster.csv"

# The words of each recording that has been asked for, and how to load it. See `engines.py`.
SCRIPT = {}


def clip(name):
    """A recording, named by what it says."""
    folders = (TESTS / "clips", demo.FOLDER / "clips")
    path = next(path for folder in folders if (path := folder / f"{name}.flac").exists())
    words = path.name.partition(".")[0].replace("-", " ")
    SCRIPT.setdefault(path, (words, partial(read_audio, path)))
    return path


def sound(name):
    return read_audio(clip(name))
