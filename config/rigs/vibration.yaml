# An ADXL335 on the muscle as the only signal.
/**/pipeline:
  ros__parameters:
    signal: mmg
    filters: [ekf]
    envelope: {name: rms, window_s: 0.12}
/**/sensor:
  ros__parameters:
    device: {name: myoexo, port: /dev/ttyACM0}
    channels: [biceps acceleration 0 zero=1.65 gain=0.33]
/**/controller:
  ros__parameters:
    mode: switch
