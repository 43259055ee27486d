"""This package serves `parassist replay` and `parassist evaluate`, which need no live incident."""
