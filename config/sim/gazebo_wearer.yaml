# The simulated wearer, assisted on the Gazebo arm.
/**/controller:
  ros__parameters:
    mode: assist
/**/actuator:
  ros__parameters:
    motor:
      name: forward_controller
      controller: elbow_effort_controller
      control: effort
      simulated_wearer: true
    timeout_s: 0.5  # Gazebo may run slower than real time.
