"""This package runs a department's own recordings through the assistant, as a trial.

Each of these uses only those below it:

    background      runs trials and comparisons for a server, while no incident is open
    comparison      runs the reviewed fires again with other words, another policy or another model
    work            takes a trial from its recordings to its fires in the journal
    corrections     changes how a trial is split into fires, and deletes trials
    uploads         takes a new trial's files from a browser
    splitting       finds where each fire of a day begins and ends
    recordings      cuts files and folders into transmissions, with their times and channels
    store           keeps each trial's folder
    configuration   holds the words, policy and model, and makes a recogniser from them

`parassist.review` judges the result.
"""
