# A sketch that prints a MyoWare envelope on each line, and a servo on a Maestro.
# Set the Maestro's serial timeout in its Control Center: it cannot be set from here.
/**/sensor:
  ros__parameters:
    device: {name: arduino, port: /dev/ttyUSB0, baud: 115200, rate_hz: 100.0}
    channels: [biceps envelope 0 gain=200]
/**/controller:
  ros__parameters:
    mode: switch
/**/actuator:
  ros__parameters:
    motor:
      name: maestro
      port: /dev/ttyACM0
      channel: 0
      min_pulse_us: 992.0
      max_pulse_us: 2000.0
      travel: 1.6
    limits: {max_position: 1.5, max_speed: 1.0}
