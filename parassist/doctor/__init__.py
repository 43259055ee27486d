"""This package tries each part of the assistant for real, and says how to mend what fails.

`checks` serves `parassist doctor`. `checkup` does the same for a server that is already running.
"""
