# The loop after a change: T2 has another name, A-N1 leads to the other track, F-M1 has an overlap, and F-M2 is gone.
tappet: 1
elements:
  West: open-end
  East: open-end
  L1: line
  L2: line
  T0: track
  T1: track
  T22: track
  T3: track
  P1: point
  P2: point
  A: main-signal
  F: main-signal
  M1: main-signal
  M2: main-signal
  N1: main-signal
  N2: main-signal
links:
  - [West, L1, A>, T0, P1.tip-left, <M1, T1, N1>, P2.left-tip, T3, <F, L2, East]
  - [P1.right, <M2, T22, N2>, P2.right]
routes:
  A-N1: {from: A, to: N2, points: {P1: right}}
  A-N2: {from: A, to: N2, points: {P1: right}, overlap: {to: P2, release: 20s, flank: [{by: N1, for: P2}]}}
  N1-East: {from: N1, to: East}
  N2-East: {from: N2, to: East}
  A-East: {from: A, to: East, points: {P1: left}}
  A-East/2: {from: A, to: East, points: {P1: right}}
  F-M1: {from: F, to: M1, points: {P2: left}, overlap: P1}
  M1-West: {from: M1, to: West}
  M2-West: {from: M2, to: West, shunting: true}
