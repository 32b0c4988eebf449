"""From muscle activity to a command, and from a command to what a motor may do."""
