"""This package takes what other systems send: uploaded radio calls, and CAD pages."""
