"""The simulated arm and wearer."""
