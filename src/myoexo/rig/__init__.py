"""A rig file, and the graph of nodes that it describes. Nothing here needs ROS."""

from myoexo.rig.description import NodeSpec, Rig, graph, load_rig

__all__ = ["NodeSpec", "Rig", "graph", "load_rig"]
