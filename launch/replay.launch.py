"""Replay a recording through the graph, on the simulated arm unless the rig says otherwise."""

from myoexo.rig.launching import GRAPH_DEFAULTS, PLACE_DEFAULTS, describe, graph_actions


def generate_launch_description():
    return describe(graph_actions, source=None, config="", **GRAPH_DEFAULTS, **PLACE_DEFAULTS)
