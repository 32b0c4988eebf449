# An OpenBCI Cyton through BrainFlow, on the simulated arm.
/**/sensor:
  ros__parameters:
    device: {name: brainflow, board_id: 0, port: /dev/ttyUSB0}
    channels: [biceps emg 0, triceps emg 1]
/**/controller:
  ros__parameters:
    mode: switch
