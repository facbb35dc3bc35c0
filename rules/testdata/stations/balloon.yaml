# A route that crosses its own path at K, with the signal S between the two visits.
tappet: 1
elements:
  West: open-end
  End: end
  L: line
  A: main-signal
  S: main-signal
  K: crossing
  T1: track
  T2: {kind: track, sections: [T2a, T2b]}
  T3: track
links:
  - [West, L, A>, K.nw-se, T1, S>, T2, K.ne-sw, T3, End]
routes:
  A-End: {from: A, to: End}
