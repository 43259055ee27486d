"""This package moves radio sound in and out: sound cards, files, network feeds, push-to-talk.

    receiver, activity              a live source's sound, cut into transmissions
    soundcard, devices, portaudio   sound cards
    network, gateway, simplestream  live network links
    files, tracks                   recordings
    trunked                         a trunked recorder's call, cut into transmissions
    call_forms, call_folders        such calls, read from uploads and from disk
    origins                         systems and frequencies that share a talkgroup's number
    signalling, mdc, decimal_ids    tones and radio IDs that come with the speech
    gaps, matching                  noticing lost sound, and finding one sound in another
    keying, usrp_output             transmitting

An "over" is the sound of one keying of a radio, as a link delivers it. The "squelch" is the part of
a receiver that mutes it while nobody transmits.
"""
