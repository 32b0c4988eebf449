"""Motors that are really ros2_control controllers. They keep the guard, like any other."""
