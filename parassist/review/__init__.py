"""This package judges how the assistant did at past fires, from the log and reviewers' marks.

    claims        names what a transmission may be taken to say, such as "Engine 6: PAR"
    items         finds what matters at a fire, for a person to call right or wrong
    counting      counts a fire's roll calls, alarms and touches from its log
    reviews       joins each fire with its marks, and takes new marks
    intervals     says how far a count can be trusted
    scorecard     adds the fires up, and `scorecard_pdf` prints the result
    lessons       gathers the transmissions whose true meaning a person has given
    suggestions   finds the words that would have read those rightly

A mark never changes an incident's record.
"""
