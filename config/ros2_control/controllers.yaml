# Start one of the three elbow controllers at a time.
/**/controller_manager:
  ros__parameters:
    update_rate: 100
    enforce_command_limits: true
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    elbow_position_controller:
      type: forward_command_controller/ForwardCommandController
    elbow_effort_controller:
      type: forward_command_controller/ForwardCommandController
    elbow_trajectory_controller:
      type: joint_trajectory_controller/JointTrajectoryController

/**/elbow_position_controller:
  ros__parameters:
    joints: [elbow]
    interface_name: position

/**/elbow_effort_controller:
  ros__parameters:
    joints: [elbow]
    interface_name: effort

/**/elbow_trajectory_controller:
  ros__parameters:
    joints: [elbow]
    command_interfaces: [position]
    state_interfaces: [position, velocity]
    interpolate_from_desired_state: true
