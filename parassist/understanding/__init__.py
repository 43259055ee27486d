"""This package turns hypotheses and their context into reports, such as "Sector 2 is short by 1".

    hearing/        chooses among a recording's hypotheses, and weighs each report against the sound
    conversation/   says whose turn it is and what was asked, and turns a reading into an action
    reading/        finds the reports in one text

Each uses only those below it. Typed words skip `hearing`.
"""
