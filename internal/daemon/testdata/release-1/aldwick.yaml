# Aldwick, an invented junction: double track from the west, single track to
# the east, and a branch.
#
#                                                                  /-- <G -- L4 -- Branch
# West1 -- L1 -- B> -- T11 -- W1 ------ <P1 == T1 == N1> ------ W6 -- K1 --\
#                               \                              /     /      \
# West2 -- L2 -- A> -- T12 ----- W2 --- <P2 == T2 == N2> - W4 - W5 - W7 ---- W8 -- T13 -- <F -- L3 -- East
#                                  \                      /
#                   |-- T5 -- S1> -- W3 - <P3 == T3 == N3>
#                                      \
#                                       D1 -- <S2 -- T4 -- Dock --|
tappet: 1
name: Aldwick

elements:
  West1: open-end
  West2: open-end
  East: open-end
  Branch: open-end
  L1: {kind: line, length: 1200}
  L2: {kind: line, length: 1200}
  L3: {kind: line, length: 1200}
  L4: {kind: line, length: 1000}

  # Entry signals, and the track behind them
  A: main-signal
  B: main-signal
  F: main-signal
  G: main-signal
  T11: {kind: track, length: 220}
  T12: {kind: track, length: 260}
  T13: {kind: track, length: 200}

  # Platform tracks and the loop, with their exit signals
  T1: {kind: track, length: 650, platform: true}
  T2: {kind: track, length: 600, platform: true}
  T3: {kind: track, length: 520}
  N1: main-signal
  N2: main-signal
  N3: main-signal
  P1: main-signal
  P2: main-signal
  P3: main-signal

  W1: {kind: point, length: 45}
  W2: {kind: double-slip, length: 45}
  W3: {kind: single-slip, length: 45}
  W4: {kind: point, length: 55}
  W5: {kind: point, length: 55, coupled: W6}
  W6: {kind: point, length: 110}
  W7: {kind: point, length: 50}
  # A vehicle in W7 may stand foul of W8, unless it is bound for the branch.
  W8: {kind: point, length: 50, fouling: [{section: W7, unless: {W7: left}}]}
  K1: {kind: crossing, length: 50}

  # The siding, the headshunt, and the limit of shunting on the main line
  T4: {kind: track, length: 250}
  T5: {kind: track, length: 200}
  Dock: {kind: plain, length: 40}
  D1: {kind: derailer, length: 10, section: W3}
  End4: end
  End5: end
  S1: shunting-signal
  S2: protection-signal
  S3: shunting-signal
  Limit: virtual-signal

links:
  - [West1, L1, B>, <Limit, T11, S3>, W1.tip-left, <P1, T1, N1>, W6.right-tip, K1.nw-se, W8.right]
  - [West2, L2, A>, T12, W2.sw-ne, <P2, T2, N2>, W4.right-tip, W5.tip-right, W7.tip-right, W8.left-tip, T13, <F, L3, East]
  - [End5, T5, S1>, W3.sw-ne, <P3, T3, N3>, W4.left]
  - [W1.right, W2.nw-se, W3.nw-se, D1, <S2, T4, Dock, End4]
  - [W5.left, W6.left]
  - [W7.left, K1.sw-ne, <G, L4, Branch]

# A route gives the position of each point that it meets facing. A slip lies
# left for straight across, and right for its curves.
routes:
  # Entries from the west. The overlaps of A-N2 and B-N1 both run through W8.
  A-N2: {from: A, to: N2, points: {W2: left}, flank: search, overlap: {to: W8, points: {W5: right, W7: right}}}
  A-N3: {from: A, to: N3, points: {W2: right, W3: right}, flank: search, overlap: {to: W5, points: {W5: right}, release: 45s}}
  B-N1: {from: B, to: N1, points: {W1: left}, flank: search, overlap: W8}
  B-N2: {from: B, to: N2, points: {W1: right, W2: right}, flank: search, overlap: {to: W8, points: {W5: right, W7: right}}}
  B-N3: {from: B, to: N3, points: {W1: right, W2: left, W3: right}, flank: search, overlap: {to: W5, points: {W5: right}, release: 45s}}

  # Exits to the east. The second route between the same two ends is a detour.
  N1-East: {from: N1, to: East, flank: search}
  N2-East: {from: N2, to: East, points: {W5: right, W7: right}, flank: search}
  N2-East/2: {from: N2, to: East, points: {W5: left}, flank: search}
  N3-East: {from: N3, to: East, points: {W5: right, W7: right}, flank: search}
  N2-Branch: {from: N2, to: Branch, points: {W5: right, W7: left}, flank: search}
  N3-Branch: {from: N3, to: Branch, points: {W5: right, W7: left}, flank: search}

  # Entries from the east
  F-P1: {from: F, to: P1, points: {W8: right, W6: right}, flank: search, overlap: T11}
  F-P2: {from: F, to: P2, points: {W8: left, W4: right}, flank: search, overlap: {to: T12, points: {W2: left}}}
  F-P2/2: {from: F, to: P2, points: {W8: right, W6: left, W4: right}, flank: search, overlap: {to: T12, points: {W2: left}}}
  F-P3: {from: F, to: P3, points: {W8: left, W4: left}, flank: search, overlap: {to: W2, points: {W3: right, W2: left}}}
  G-P2: {from: G, to: P2, points: {W4: right}, flank: search, overlap: {to: T12, points: {W2: left}}}
  G-P3: {from: G, to: P3, points: {W4: left}, flank: search, overlap: {to: W2, points: {W3: right, W2: left}}}

  # Exits to the west
  P1-West1: {from: P1, to: West1, flank: search}
  P2-West1: {from: P2, to: West1, points: {W2: right}, flank: search}
  P2-West2: {from: P2, to: West2, points: {W2: left}, flank: search}
  P3-West1: {from: P3, to: West1, points: {W3: right, W2: left}, flank: search}

  # Shunting
  P3-End5: {from: P3, to: End5, shunting: true, points: {W3: left}}
  S1-N3: {from: S1, to: N3, shunting: true}
  S2-Limit: {from: S2, to: Limit, shunting: true, points: {W2: left}}
  S3-End4: {from: S3, to: End4, shunting: true, points: {W1: right, W2: left, W3: left}}
  S3-N1: {from: S3, to: N1, shunting: true, points: {W1: left}}
  P1-Limit: {from: P1, to: Limit, shunting: true}
