"""This package is the running assistant: its threads and queues, and the wiring between them.

`assistant` puts it together. Each of these uses only those below it:

    announcer      sends each announcement to the right transmitter, headset or loudspeaker
    devices        opens the radios, loudspeaker and headset that the settings name
    headset        hears Command's spoken commands, and reads them back
    feeds/         takes uploaded calls and CAD pages, and notices a network feed that has died
    notifying/     sends alarms to people who are not at the console
    listening/     recognises each transmission, and files it in an incident
    speech_queue   speaks through one output
    echoes         finds the assistant's own voice in what it hears
    incidents/     runs the open incidents, and keeps their deadlines and their journal

`exercise` is all that this package knows of drills and practice.
"""
