"""Keep DDS on this machine, since any host that can see the graph can command the motor."""

import os

ROS_VARIABLE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
OPT_OUT = "MYOEXO_DISCOVERY_RANGE"


def discovery_range() -> str:
    """LOCALHOST unless the user asked for something else."""
    asked = os.environ.get(ROS_VARIABLE, "")
    # Sourcing a system ROS sets SUBNET, which is then nobody's choice.
    if asked == "SUBNET" and "ROS_DISTRO" in os.environ:
        asked = ""
    return os.environ.get(OPT_OUT) or asked or "LOCALHOST"
