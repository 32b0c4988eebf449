rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data:
    model: 389bb5fe30843903
    settings: '{"replay": {"recording": "trial.csv", "wait_for": ["filter", "features",
      "estimator", "controller", "actuator", "recorder"], "use_sim_time": false},
      "filter": {"model": "default.model", "max_gap_s": 0.02, "use_sim_time": false},
      "features": {"model": "default.model", "max_gap_s": 0.02, "use_sim_time": false},
      "estimator": {"model": "default.model", "use_sim_time": false}, "controller":
      {"model": "default.model", "max_gap_s": 0.02, "mode": "follow", "on_threshold":
      0.05, "off_threshold": 0.02, "confirm_s": 0.03, "dwell_s": 0.15, "speed": 0.8,
      "assist_gain": 30.0, "smoothing_s": 0.06, "fatigue_relief": 0.0, "trigger_model":
      "", "estimate_timeout_s": 0.08, "use_sim_time": false}, "actuator": {"limits.min_position":
      0.0, "limits.max_position": 2.4, "limits.max_speed": 3.0, "limits.max_effort":
      12.0, "safe_state": "relax", "relax_s": 0.25, "timeout_s": 0.1, "blocked_error":
      0.15, "blocked_s": 0.05, "motor.name": "sim", "motor.body.height": 1.75, "motor.body.mass":
      70.0, "motor.body.load": 2.0, "motor.stiffness": 150.0, "motor.damping": 8.0,
      "motor.start_position": 0.0, "transmission.gear_ratio": 1.0, "transmission.direction":
      1, "transmission.zero_offset": 0.0, "rate_hz": 100.0, "angle_sensor": false,
      "arm_on_start": true, "use_sim_time": false}}'
  duration:
    nanoseconds: 2617519028
  files:
  - duration:
      nanoseconds: 2617519028
    message_count: 1450
    path: bag.mcap
    starting_time:
      nanoseconds_since_epoch: 1797758873913153154
  message_count: 1450
  relative_file_paths:
  - bag.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1797758873913153154
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 1
    topic_metadata:
      name: /myoexo/run
      offered_qos_profiles: []
      serialization_format: cdr
      type: std_msgs/msg/String
      type_description_hash: 
        RIHS01_df668c740482bbd48fb39d76a70dfd4bd59db1288021743503259e948f6b1a18
  - message_count: 264
    topic_metadata:
      name: /joint_states
      offered_qos_profiles: []
      serialization_format: cdr
      type: sensor_msgs/msg/JointState
      type_description_hash: 
        RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e
  - message_count: 30
    topic_metadata:
      name: /safety_state
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/SafetyState
      type_description_hash: 
        RIHS01_2784acc8de49be152007252ffa091ebd32b214173ea08c518583e255eb2cd8c5
  - message_count: 200
    topic_metadata:
      name: /angle/raw
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/SignalBlock
      type_description_hash: 
        RIHS01_390163984fbf9773411d14f2ddd74f03fb955b2c700d759ecb5be8f004d3cbe7
  - message_count: 200
    topic_metadata:
      name: /emg/raw
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/SignalBlock
      type_description_hash: 
        RIHS01_390163984fbf9773411d14f2ddd74f03fb955b2c700d759ecb5be8f004d3cbe7
  - message_count: 200
    topic_metadata:
      name: /emg/envelope
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/SignalBlock
      type_description_hash: 
        RIHS01_390163984fbf9773411d14f2ddd74f03fb955b2c700d759ecb5be8f004d3cbe7
  - message_count: 200
    topic_metadata:
      name: /emg/filtered
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/SignalBlock
      type_description_hash: 
        RIHS01_390163984fbf9773411d14f2ddd74f03fb955b2c700d759ecb5be8f004d3cbe7
  - message_count: 49
    topic_metadata:
      name: /emg/features
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/FeatureFrame
      type_description_hash: 
        RIHS01_f507bb8072b52776454668bc1a2afcbbdc973849e01c4dc92a1025124ca07bab
  - message_count: 49
    topic_metadata:
      name: /joint_estimate
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/JointEstimate
      type_description_hash: 
        RIHS01_7369fcbbf0a9c2aac385c4311dd3be60fe55f139c96d3b46c226bf49c85735ef
  - message_count: 49
    topic_metadata:
      name: /estimated_joint_states
      offered_qos_profiles: []
      serialization_format: cdr
      type: sensor_msgs/msg/JointState
      type_description_hash: 
        RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e
  - message_count: 193
    topic_metadata:
      name: /joint_command
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/JointCommand
      type_description_hash: 
        RIHS01_b67b6807e26c9de30d19caaa728423036c27da21c827800c173bbe735f87426c
  - message_count: 14
    topic_metadata:
      name: /diagnostics
      offered_qos_profiles: []
      serialization_format: cdr
      type: diagnostic_msgs/msg/DiagnosticArray
      type_description_hash: 
        RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e
  - message_count: 1
    topic_metadata:
      name: /stop_request
      offered_qos_profiles: []
      serialization_format: cdr
      type: myoexo/msg/SafetyState
      type_description_hash: 
        RIHS01_2784acc8de49be152007252ffa091ebd32b214173ea08c518583e255eb2cd8c5
  version: 9
