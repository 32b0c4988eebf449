"""Assist the simulated wearer on the MuJoCo arm. With no model, it is calibrated first."""

from myoexo.rig.launching import GRAPH_DEFAULTS, PLACE_DEFAULTS, describe, graph_actions


def generate_launch_description():
    return describe(
        graph_actions, source="wearer", config="sim", **GRAPH_DEFAULTS, **PLACE_DEFAULTS
    )
