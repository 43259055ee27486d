"""This package holds the exercises, which are kept apart from the record of real incidents.

    drill/     a crew reads a script on the radio, to measure how well the assistant hears
    practice   a fictional fire plays on the real console, to train a dispatcher
    demo/      a short fictional fire plays on a fast clock, for `parassist demo`

They reach the running assistant through the seam that `parassist.live.exercise` describes.
"""
