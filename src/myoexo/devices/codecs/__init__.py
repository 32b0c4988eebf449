"""Bytes to values and back, with no port and no clock."""
