# A line that forks into two platforms. The section in front of A is short.
tappet: 1
name: Fork
elements:
  West: open-end
  L0: {kind: line, length: 1500}
  L: {kind: line, length: 50}
  A: main-signal
  T0: {kind: track, length: 250}
  W1: {kind: point, length: 40}
  P1: main-signal
  P2: main-signal
  T1: {kind: track, length: 600, platform: true}
  T2: {kind: track, length: 600, platform: true}
  E1: end
  E2: end
links:
  - [West, L0, L, A>, T0, W1.tip-left, <P1, T1, E1]
  - [W1.right, <P2, T2, E2]
routes:
  A-E1: {from: A, to: E1, points: {W1: left}}
  A-E2: {from: A, to: E2, points: {W1: right}}
  P1-West: {from: P1, to: West}
