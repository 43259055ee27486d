"""This package sends alarms to people who are not at the console.

notifier   listens to the runner, and hands each message to every address's courier
alarms     decides what is news of an incident's alarms
faults     decides which faults have lasted, and when they have cleared
courier    queues one address's messages, and retries them in order
sending    makes one attempt, through Apprise
store      keeps what was reported, and what is still to be sent, across a restart
messages   words the messages
"""
