# Sonmezocak and Kurt's adaptive EKF, in place of the band-pass and the mains canceller.
/**/pipeline:
  ros__parameters:
    filters: [ekf]
