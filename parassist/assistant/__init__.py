"""The live assistant. `assembly` puts it together from these, each using only those below it:

tools     doctor, evaluate and replay
devices   the radios, loudspeaker and headset that are wired up
people    typed and spoken commands, Command's headset, and what a screen shows
sound     recognising what comes in, and speaking what goes out
running   the open incidents, their deadlines and their journal
"""
