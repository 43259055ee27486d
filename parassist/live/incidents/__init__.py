"""This package runs the open incidents. One thread changes them, and another writes them down."""
