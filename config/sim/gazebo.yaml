# The Gazebo arm follows the estimate. Add a sensor section to drive it live.
/**/actuator:
  ros__parameters:
    motor: {name: forward_controller, controller: elbow_position_controller}
    safe_state: hold
    timeout_s: 0.5  # Gazebo may run slower than real time.
