"""Run the sensor and motor of a rig file."""

from myoexo.rig.launching import GRAPH_DEFAULTS, PLACE_DEFAULTS, describe, graph_actions


def generate_launch_description():
    return describe(graph_actions, config=None, source="", **GRAPH_DEFAULTS, **PLACE_DEFAULTS)
