"""This package is the recipe that tunes Whisper for radio. The product never imports it."""
