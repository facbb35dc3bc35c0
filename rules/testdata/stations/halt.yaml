# A line with two ends of one block, a crossing beyond a virtual goal, and signals with more aspects.
tappet: 1
elements:
  West: end
  East: end
  T1: track
  N: {kind: main-signal, aspects: 4}
  T2: track
  T3: track
  Up: virtual-signal
  L1: line
  L2: line
  Down: virtual-signal
  T4: track
  T5: track
  P: main-signal
  T6: track
  X: main-signal
  T7: track
  Lane: {kind: level-crossing, over: L1, signals: N, longest-shut: 1m}
  Path: {kind: level-crossing, over: L2, control: none}
  ToEast: {kind: line-block, to: Up, opposite: ToWest}
  ToWest: {kind: line-block, to: Down}
  Bridge: key-lock
links:
  - [West, T1, N>, T2, T3, Up>, L1, L2, <Down, T4, T5, <P, T6, X>, T7, East]
routes:
  N-Up: {from: N, to: Up, keys: Bridge}
  P-Down: {from: P, to: Down}
  X-East: {from: X, to: East}
