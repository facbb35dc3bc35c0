# Track that detection does not show, and other awkward places for the collision check.
tappet: 1
name: undetected
elements:
  # Two signals that let trains into plain track from both sides
  T1: track
  S1: main-signal
  Gap: plain
  S2: main-signal
  T2: track
  # The same with no track at all between them
  T3: track
  S3: main-signal
  S4: main-signal
  T4: track
  # A track of three sections, on a circle
  Ring: {kind: track, sections: [a, b, c]}
  S5: main-signal
  T5: track
  E1: end
  E2: end
  E3: end
  E4: end
links:
  - [E1, T1, <S1, Gap, S2>, T2, E2]
  - [E3, T3, <S3, S4>, T4, E4]
  - [Ring, S5>, T5, Ring.west]
routes:
  round: {from: S5, to: S5}
