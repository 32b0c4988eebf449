"""Sensors and motors. A device is a pure codec plus a port."""
