# West1 -- L1 -- A> -- T1 -- N1> -- P -- Q -- T3 -- End3
# West2 -- L2 -- B> -- T2 -- N2> --/      \-- T4 -- End4
# The same again with a movable frog, and a signal with nothing detected around it.
tappet: 1
elements:
  West1: open-end
  West2: open-end
  End3: end
  End4: end
  L1: line
  L2: line
  T1: track
  T2: track
  T3: track
  T4: track
  A: main-signal
  B: main-signal
  N1: main-signal
  N2: main-signal
  P: point
  Q: point

  West5: open-end
  West6: open-end
  End7: end
  T5: track
  T6: track
  C: main-signal
  D: main-signal
  N5: main-signal
  N6: main-signal
  Frog: {kind: point, movable-frog: true}

  West8: end
  End8: end
  S: shunting-signal
  Yard: plain
links:
  - [West1, L1, A>, T1, N1>, P.left-tip, Q.tip-left, T3, End3]
  - [West2, L2, B>, T2, N2>, P.right]
  - [Q.right, T4, End4]
  - [West5, C>, T5, N5>, Frog.left-tip, End7]
  - [West6, D>, T6, N6>, Frog.right]
  - [West8, S>, Yard, End8]
routes:
  A-N1: {from: A, to: N1, overlap: {to: Q, points: {Q: left}}}
  B-N2: {from: B, to: N2, overlap: {to: End3, points: {Q: left}}}
  B-N2/Q: {from: B, to: N2, overlap: {to: Q, points: {Q: right}}}
  N1-End3: {from: N1, to: End3, points: {Q: left}}
  N1-End4: {from: N1, to: End4, points: {Q: right}}
  C-N5: {from: C, to: N5, overlap: Frog, excludes: [A-N1]}
  D-N6: {from: D, to: N6, overlap: Frog}
  S-End8: {from: S, to: End8, shunting: true}
