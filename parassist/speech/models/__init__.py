"""This package finds, downloads, converts and installs the speech recognition models."""
