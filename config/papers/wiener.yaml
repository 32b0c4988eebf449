# González Espinoza's Wiener filter before a threshold. The band-pass stands for the shield's own.
/**/pipeline:
  ros__parameters:
    filters: {names: [butterworth, wiener], wiener: {taps: 50}}
    estimator: none
/**/controller:
  ros__parameters:
    mode: switch
