"""This package sends alarms to people who are not at the console."""
