"""This package moves radio sound in and out: sound cards, files, network feeds, push-to-talk.

An "over" is the sound of one keying of a radio, as a link delivers it. The "squelch" is the part of
a receiver that mutes it while nobody transmits.
"""
