"""Mishaps to run inside a speech engine's process."""

import os
from pathlib import Path

from parassist.understanding.reading.sentence_model import network


def die(_engine):
    os._exit(1)


def lose_the_sentence_model(_engine):
    network.FILE = Path("gone.onnx")
