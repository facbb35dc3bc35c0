# The station of the snapshot fixture that has equipment. Like the fixture, it never changes.
tappet: 1
name: Millford

elements:
  West: open-end
  East: open-end
  L1: {kind: line, length: 1200}
  L2: {kind: line, length: 1000}
  L3: {kind: line, length: 1000}
  L4: {kind: line, length: 1200}
  A: {kind: main-signal, aspects: 3}
  F: {kind: main-signal, aspects: 3}
  T11: {kind: track, length: 250}
  T12: {kind: track, length: 200}
  T13: {kind: track, length: 200}
  W1: {kind: point, length: 45}
  W2: {kind: point, length: 45}
  T1: {kind: track, length: 600, platform: true}
  T2: {kind: track, length: 600, platform: true}
  N1: main-signal
  N2: main-signal
  P1: main-signal
  P2: main-signal

  W3: {kind: point, length: 40}
  D1: {kind: derailer, length: 10, section: W3}
  Yard: {kind: track, length: 150}
  Stop: end
  Frame: {kind: key-lock, proves: {W3: left, D1: right}}

  Mill: {kind: level-crossing, over: T11, closing-time: 40s}
  Farm: {kind: level-crossing, over: L1, control: train}

  ToWest: {kind: line-block, to: West}
  ToEast: {kind: line-block, to: East}

  a: {kind: distant-signal, for: A}
  f: {kind: distant-signal, for: F}

links:
  - [West, L1, L2, A>, T11, W1.tip-right, <P1, T1, N1>, W2.left-tip, T12, W3.tip-left, T13, <F, L3, L4, East]
  - [W1.left, <P2, T2, N2>, W2.right]
  - [W3.right, D1, Yard, Stop]

routes:
  A-N1: {from: A, to: N1, points: {W1: right}, flank: search, overlap: T12}
  A-N2: {from: A, to: N2, points: {W1: left}, flank: search, speed: 60, overlap: {to: W2, speed: 40}}
  N1-East: {from: N1, to: East, points: {W3: left}, flank: search}
  N2-East: {from: N2, to: East, points: {W3: left}, flank: search, speed: 60}
  F-P1: {from: F, to: P1, points: {W2: left}, flank: search, overlap: T11}
  F-P2: {from: F, to: P2, points: {W2: right}, flank: search, speed: 60, overlap: T11}
  P1-West: {from: P1, to: West, flank: search}
  P2-West: {from: P2, to: West, flank: search, speed: 60}
