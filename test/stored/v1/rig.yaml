/**:
  ros__parameters:
    model: default.model
/**/sensor:
  ros__parameters:
    device: {name: myoexo, port: /dev/ttyACM0, baud: 500000}
    channels:
      - biceps emg 0 gain=200
      - triceps emg 1 gain=200
      - elbow potentiometer 2 zero=0.5 gain=1.06
/**/controller:
  ros__parameters:
    mode: follow
    on_threshold: 0.1
/**/actuator:
  ros__parameters:
    motor: {name: dynamixel, port: /dev/ttyUSB0, id: 2}
    transmission: {gear_ratio: 2.0, direction: -1, zero_offset: 0.8}
    limits: {max_position: 2.0, max_speed: 1.5, max_effort: 4.0}
    safe_state: hold
