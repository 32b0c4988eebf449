# Márquez-Figueroa, Shmaliy and Ibarra-Manzano's cUFIR envelope: ψ 0.75 and N 140 at 1 kHz.
/**/pipeline:
  ros__parameters:
    envelope: {name: cufir, input: hilbert, order: 2}
