# West1 -- L1 -- A> -- P -- T1 -- N1> -- End1
#                       \-- X --\
# West2 -- L2 -- B> ------------ Q -- R -- T2 -- N2> -- End2
#                                      \-- D -- T3 -- End3
# V and W are a coupled pair on a line of their own.
tappet: 1
elements:
  West1: open-end
  West2: open-end
  End1: end
  End2: end
  End3: end
  L1: line
  L2: line
  T1: track
  T2: track
  T3: track
  X: track
  A: main-signal
  B: main-signal
  N1: main-signal
  N2: main-signal
  P: point
  Q: point
  R: {kind: point, fouling: [{section: Q, unless: {Q: right}}]}
  D: derailer

  West4: open-end
  End4: end
  End5: end
  End6: end
  C: main-signal
  T4: track
  V: {kind: point, coupled: W, opposite: true}
  W: point
links:
  - [West1, L1, A>, P.tip-left, T1, N1>, End1]
  - [West2, L2, B>, Q.left-tip, R.tip-left, T2, N2>, End2]
  - [P.right, X, Q.right]
  - [R.right, D, T3, End3]
  - [West4, C>, V.tip-left, T4, End4]
  - [V.right, W.tip-left, End5]
  - [W.right, End6]
routes:
  A-N1: {from: A, to: N1, points: {P: left}, flank: [{by: Q, position: left, for: P, space: [X]}]}
  A-N1/R: {from: A, to: N1, points: {P: left}, flank: [{by: R, position: right}]}
  A-N2: {from: A, to: N2, points: {P: right, R: left}}
  B-N2: {from: B, to: N2, points: {R: left}}
  B-End3: {from: B, to: End3, points: {R: right}}
  C-End4: {from: C, to: End4, points: {V: left}}
