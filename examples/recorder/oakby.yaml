# Oakby, an invented junction, where a branch joins the main line. Trains run from left to right.
#
# Town --- T1 -- S1> -- T2 -- S3> -- T3 -- W1 -- T4 -- S5> -- T5 -- S7> -- T6 -- Coast
#                                         /
# Quarry ------------- T7 -- S2> -- T8 --
tappet: 1
name: Oakby
elements:
  Town: open-end
  Quarry: open-end
  Coast: open-end
  T1: line
  S1: main-signal
  T2: line
  S3: main-signal
  T3: track
  T7: line
  S2: main-signal
  T8: track
  W1: point
  T4: track
  S5: main-signal
  T5: line
  S7: main-signal
  T6: line
links:
  - [Town, T1, S1>, T2, S3>, T3, W1.left-tip, T4, S5>, T5, S7>, T6, Coast]
  - [Quarry, T7, S2>, T8, W1.right]
routes:
  S1-S3: {from: S1, to: S3}
  S3-S5: {from: S3, to: S5}
  S2-S5: {from: S2, to: S5}
  S5-S7: {from: S5, to: S7}
  S7-Coast: {from: S7, to: Coast}
