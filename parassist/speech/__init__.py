"""This package turns sound into scored hypotheses, and words into sound.

It knows nothing of what the words mean: `understanding` decides that.

    hypotheses   the texts that one recording may hold, scored by `whisper` and `ctc`
    transcript   a recording's single best text, from a stock Whisper model or from `vosk`
    voices/      text to speech
    models/      finding, downloading and converting the models
    worker       a supervised process, in which any of those engines runs
"""
