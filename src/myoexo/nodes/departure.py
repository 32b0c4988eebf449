"""Leave DDS without hanging.

When a context's last node goes, Fast DDS waits for any discovery callback that is running, with no
time limit. In the ROS wheels that limit overflows, and it spins for ever on a lock that the
callback needs, deaf to Ctrl-C. Processes that end together provoke it. A finite limit works.
"""

from __future__ import annotations

import ctypes
import os

from rclpy.node import Node

GET_PARTICIPANT = "_ZN16rmw_fastrtps_cpp22get_domain_participantEP10rmw_node_s"
# DomainParticipant::set_listener(DomainParticipantListener*, std::chrono::seconds)
SET_LISTENER = (
    "_ZN8eprosima7fastdds3dds17DomainParticipant12set_listener"
    "EPNS1_25DomainParticipantListenerENSt6chrono8durationIlSt5ratioILl1ELl1EEEE"
)
LIMIT_S = 5


def stop_discovery(node: Node) -> None:
    """Call it as the node's context ends: from then on, none of its nodes sees the graph change."""
    try:
        rcl = ctypes.CDLL("librcl.so", os.RTLD_NOLOAD)
        rmw = ctypes.CDLL("librmw_fastrtps_cpp.so", os.RTLD_NOLOAD)
        get_participant, set_listener = rmw[GET_PARTICIPANT], rmw[SET_LISTENER]
    except (OSError, AttributeError):  # Another middleware, or another build of this one.
        return
    get_handle = rcl["rcl_node_get_rmw_handle"]
    for getter in (get_handle, get_participant):
        getter.argtypes, getter.restype = [ctypes.c_void_p], ctypes.c_void_p
    set_listener.argtypes = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64]
    with node.handle:
        if participant := get_participant(get_handle(node.handle.pointer)):
            set_listener(participant, None, LIMIT_S)
