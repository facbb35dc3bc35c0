# Every key of version 1. Each later release must read this file, to the same hash.
tappet: 1
name: Süd West
derive: {overlap: 50}
sections:
  a: {length: 100, id: tvd-a, at: [3, 4]}
elements:
  West: open-end
  L: {kind: line, length: 900.5, id: "007", at: [[0, 0], [1.5, -2]]}
  A: main-signal
  W 1: {kind: point, words: [normal, reverse], movable-frog: true, coupled: D, opposite: true, fouling: [a, {section: X, unless: {X: right}}]}
  T: {kind: track, sections: [a, b], platform: true}
  N: main-signal
  X: double-slip
  Y: {kind: single-slip, section: X}
  K: {kind: crossing, sections: []}
  D: derailer
  S: shunting-signal
  Q: protection-signal
  V: virtual-signal
  U: plain
  E1: end
  E2: end
links:
  - [West, L, A>, W 1.tip-left, T, N>, X.nw-se, Y.nw-se, K.nw-se, <V, E1]
  - [W 1.right, D.east-west, S>, U, X.sw-ne, Y.sw-ne, K.sw-ne, <Q, E2]
routes:
  in:
    id: r-1
    from: A
    to: N
    points: {W 1: normal}
    sections: [W 1, a, b]
    flank: [{by: D, position: right, for: W 1, space: []}]
    overlap: {to: X, points: {X: left}, release: 1m30s, flank: [S, {by: Q, space: [X]}]}
    excludes: [back]
    conflicts: [out]
  out: {from: N, to: E2, points: {X: right}, flank: search, conflicts: [in, back]}
  back: {from: Q, to: West, shunting: true, points: {Y: left, X: right}, conflicts: [out]}
