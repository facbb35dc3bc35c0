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
  A: main-signal
  B: main-signal
  F: main-signal
  G: main-signal
  T11: {kind: track, length: 220}
  T12: {kind: track, length: 260}
  T13: {kind: track, length: 200}
  T1: {kind: track, platform: true, length: 650}
  T2: {kind: track, platform: true, length: 600}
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
  W5: {kind: point, coupled: W6, length: 55}
  W6: {kind: point, length: 110}
  W7: {kind: point, length: 50}
  W8: {kind: point, fouling: [{section: W7, unless: {W7: left}}], length: 50}
  K1: {kind: crossing, length: 50}
  T4: {kind: track, length: 250}
  T5: {kind: track, length: 200}
  Dock: {kind: plain, length: 40}
  D1: {kind: derailer, section: W3, length: 10}
  End4: end
  End5: end
  S1: shunting-signal
  S2: protection-signal
  S3: shunting-signal
  Limit: virtual-signal

links:
  - [West1, L1, B>, <Limit, T11, S3>, W1.tip]
  - [West2, L2, A>, T12, W2.sw]
  - [East, <L3, F>, <T13, W8.tip]
  - [Branch, <L4, G>, K1.ne]
  - [W1.left, <P1, T1, N1>, W6.right]
  - [W1.right, W2.nw]
  - [W2.ne, <P2, T2, N2>, W4.right]
  - [W2.se, W3.nw]
  - [W3.ne, <P3, T3, N3>, W4.left]
  - [W3.sw, <S1, <T5, End5]
  - [W3.se, D1, <S2, T4, Dock, End4]
  - [W4.tip, W5.tip]
  - [W5.left, W6.left]
  - [W5.right, W7.tip]
  - [W6.tip, K1.nw]
  - [W7.left, K1.sw]
  - [W7.right, W8.left]
  - [W8.right, K1.se]

routes:
  A-End4:
    from: A
    to: End4
    points: {W2: right, W3: left}
    flank:
      - {by: W1, position: left, for: W2, space: []}
      - {by: P2, for: W2, space: []}
      - {by: P3, for: W3, space: []}
      - {by: S1, for: W3, space: []}
  A-N2:
    from: A
    to: N2
    points: {W2: left}
    flank:
      - {by: W1, position: left, for: W2, space: []}
      - {by: D1, position: right, for: W2, space: []}
      - {by: P3, for: W2, space: [W3]}
    overlap:
      to: W6
      points: {W5: left}
      flank:
        - {by: N3, for: W4, space: []}
        - {by: G, for: W5, space: [W7, K1]}
        - {by: W8, position: right, for: W5, space: [W7]}
        - {by: N1, for: W6, space: []}
  A-N3:
    from: A
    to: N3
    points: {W2: right, W3: right}
    flank:
      - {by: W1, position: left, for: W2, space: []}
      - {by: P2, for: W2, space: []}
      - {by: S1, for: W3, space: []}
      - {by: D1, position: right, for: W3, space: []}
    overlap:
      to: W6
      points: {W5: left}
      flank:
        - {by: N2, for: W4, space: []}
        - {by: G, for: W5, space: [W7, K1]}
        - {by: W8, position: right, for: W5, space: [W7]}
        - {by: N1, for: W6, space: []}
  B-End4:
    from: B
    to: End4
    points: {W1: right, W2: left, W3: left}
    flank:
      - {by: P1, for: W1, space: []}
      - {by: P2, for: W2, space: []}
      - {by: A, for: W2, space: [T12]}
      - {by: P3, for: W3, space: []}
      - {by: S1, for: W3, space: []}
  B-N1:
    from: B
    to: N1
    points: {W1: left}
    flank:
      - {by: D1, position: right, for: W1, space: [W2]}
      - {by: P3, for: W1, space: [W2, W3]}
      - {by: P2, for: W1, space: [W2]}
    overlap:
      to: W8
      flank:
        - {by: W5, position: right, for: W6, space: []}
        - {by: G, for: K1, space: []}
        - {by: W7, position: right, for: K1, space: []}
        - {by: N3, for: W8, space: [W7, W5, W4]}
        - {by: N2, for: W8, space: [W7, W5, W4]}
  B-N2:
    from: B
    to: N2
    points: {W1: right, W2: right}
    flank:
      - {by: P1, for: W1, space: []}
      - {by: A, for: W2, space: [T12]}
      - {by: D1, position: right, for: W2, space: []}
      - {by: P3, for: W2, space: [W3]}
    overlap:
      to: W6
      points: {W5: left}
      flank:
        - {by: N3, for: W4, space: []}
        - {by: G, for: W5, space: [W7, K1]}
        - {by: W8, position: right, for: W5, space: [W7]}
        - {by: N1, for: W6, space: []}
  B-N3:
    from: B
    to: N3
    points: {W1: right, W2: left, W3: right}
    flank:
      - {by: P1, for: W1, space: []}
      - {by: P2, for: W2, space: []}
      - {by: A, for: W2, space: [T12]}
      - {by: S1, for: W3, space: []}
      - {by: D1, position: right, for: W3, space: []}
    overlap:
      to: W6
      points: {W5: left}
      flank:
        - {by: N2, for: W4, space: []}
        - {by: G, for: W5, space: [W7, K1]}
        - {by: W8, position: right, for: W5, space: [W7]}
        - {by: N1, for: W6, space: []}
  F-P1:
    from: F
    to: P1
    points: {W8: right, W6: right}
    flank:
      - {by: W7, position: left, for: W8, space: []}
      - {by: G, for: K1, space: []}
      - {by: N3, for: K1, space: [W7, W5, W4]}
      - {by: N2, for: K1, space: [W7, W5, W4]}
      - {by: W5, position: right, for: W6, space: []}
    overlap:
      to: T11
      flank:
        - {by: D1, position: right, for: W1, space: [W2]}
        - {by: P3, for: W1, space: [W2, W3]}
        - {by: P2, for: W1, space: [W2]}
  F-P2:
    from: F
    to: P2
    points: {W8: left, W4: right}
    flank:
      - {by: W5, position: right, for: W8, space: [K1, W6]}
      - {by: N1, for: W8, space: [K1, W6]}
      - {by: G, for: W7, space: [K1]}
      - {by: W6, position: right, for: W5, space: []}
      - {by: N3, for: W4, space: []}
    overlap:
      to: T12
      points: {W2: left}
      flank:
        - {by: W1, position: left, for: W2, space: []}
        - {by: D1, position: right, for: W2, space: []}
        - {by: P3, for: W2, space: [W3]}
  F-P2/2:
    from: F
    to: P2
    points: {W8: right, W6: left, W4: right}
    flank:
      - {by: W7, position: left, for: W8, space: []}
      - {by: G, for: K1, space: []}
      - {by: W5, position: left, for: K1, space: [W7]}
      - {by: N1, for: W6, space: []}
      - {by: G, for: W5, space: [W7]}
      - {by: W8, position: right, for: W5, space: [W7]}
      - {by: N3, for: W4, space: []}
    overlap:
      to: T12
      points: {W2: left}
      flank:
        - {by: W1, position: left, for: W2, space: []}
        - {by: D1, position: right, for: W2, space: []}
        - {by: P3, for: W2, space: [W3]}
  F-P3:
    from: F
    to: P3
    points: {W8: left, W4: left}
    flank:
      - {by: W5, position: right, for: W8, space: [K1, W6]}
      - {by: N1, for: W8, space: [K1, W6]}
      - {by: G, for: W7, space: [K1]}
      - {by: W6, position: right, for: W5, space: []}
      - {by: N2, for: W4, space: []}
    overlap:
      to: T5
      points: {W3: left}
      flank:
        - {by: W1, position: left, for: W3, space: [W2]}
        - {by: A, for: W3, space: [W2, T12]}
        - {by: D1, position: right, for: W3, space: []}
  F-P3/2:
    from: F
    to: P3
    points: {W8: right, W6: left, W4: left}
    flank:
      - {by: W7, position: left, for: W8, space: []}
      - {by: G, for: K1, space: []}
      - {by: W5, position: left, for: K1, space: [W7]}
      - {by: N1, for: W6, space: []}
      - {by: G, for: W5, space: [W7]}
      - {by: W8, position: right, for: W5, space: [W7]}
      - {by: N2, for: W4, space: []}
    overlap:
      to: T5
      points: {W3: left}
      flank:
        - {by: W1, position: left, for: W3, space: [W2]}
        - {by: A, for: W3, space: [W2, T12]}
        - {by: D1, position: right, for: W3, space: []}
  G-P2:
    from: G
    to: P2
    points: {W4: right}
    flank:
      - {by: W5, position: right, for: K1, space: [W6]}
      - {by: N1, for: K1, space: [W6]}
      - {by: W8, position: left, for: K1, space: []}
      - {by: F, for: W7, space: [W8, T13]}
      - {by: W6, position: right, for: W5, space: []}
      - {by: N3, for: W4, space: []}
    overlap:
      to: T12
      points: {W2: left}
      flank:
        - {by: W1, position: left, for: W2, space: []}
        - {by: D1, position: right, for: W2, space: []}
        - {by: P3, for: W2, space: [W3]}
  G-P3:
    from: G
    to: P3
    points: {W4: left}
    flank:
      - {by: W5, position: right, for: K1, space: [W6]}
      - {by: N1, for: K1, space: [W6]}
      - {by: W8, position: left, for: K1, space: []}
      - {by: F, for: W7, space: [W8, T13]}
      - {by: W6, position: right, for: W5, space: []}
      - {by: N2, for: W4, space: []}
    overlap:
      to: T5
      points: {W3: left}
      flank:
        - {by: W1, position: left, for: W3, space: [W2]}
        - {by: A, for: W3, space: [W2, T12]}
        - {by: D1, position: right, for: W3, space: []}
  N1-East:
    from: N1
    to: East
    flank:
      - {by: W5, position: right, for: W6, space: []}
      - {by: G, for: K1, space: []}
      - {by: W7, position: right, for: K1, space: []}
      - {by: N3, for: W8, space: [W7, W5, W4]}
      - {by: N2, for: W8, space: [W7, W5, W4]}
  N2-Branch:
    from: N2
    to: Branch
    points: {W5: right, W7: left}
    flank:
      - {by: N3, for: W4, space: []}
      - {by: W6, position: right, for: W5, space: []}
      - {by: W8, position: right, for: W7, space: []}
      - {by: W5, position: right, for: K1, space: [W6]}
      - {by: N1, for: K1, space: [W6]}
      - {by: F, for: K1, space: [W8, T13]}
  N2-East:
    from: N2
    to: East
    points: {W5: right, W7: right}
    flank:
      - {by: N3, for: W4, space: []}
      - {by: W6, position: right, for: W5, space: []}
      - {by: G, for: W7, space: [K1]}
      - {by: W5, position: right, for: W8, space: [K1, W6]}
      - {by: N1, for: W8, space: [K1, W6]}
  N2-East/2:
    from: N2
    to: East
    points: {W5: left}
    flank:
      - {by: N3, for: W4, space: []}
      - {by: G, for: W5, space: [W7]}
      - {by: W8, position: right, for: W5, space: [W7]}
      - {by: N1, for: W6, space: []}
      - {by: G, for: K1, space: []}
      - {by: W7, position: right, for: K1, space: []}
      - {by: W5, position: left, for: W8, space: [W7]}
  N3-Branch:
    from: N3
    to: Branch
    points: {W5: right, W7: left}
    flank:
      - {by: N2, for: W4, space: []}
      - {by: W6, position: right, for: W5, space: []}
      - {by: W8, position: right, for: W7, space: []}
      - {by: W5, position: right, for: K1, space: [W6]}
      - {by: N1, for: K1, space: [W6]}
      - {by: F, for: K1, space: [W8, T13]}
  N3-East:
    from: N3
    to: East
    points: {W5: right, W7: right}
    flank:
      - {by: N2, for: W4, space: []}
      - {by: W6, position: right, for: W5, space: []}
      - {by: G, for: W7, space: [K1]}
      - {by: W5, position: right, for: W8, space: [K1, W6]}
      - {by: N1, for: W8, space: [K1, W6]}
  N3-East/2:
    from: N3
    to: East
    points: {W5: left}
    flank:
      - {by: N2, for: W4, space: []}
      - {by: G, for: W5, space: [W7]}
      - {by: W8, position: right, for: W5, space: [W7]}
      - {by: N1, for: W6, space: []}
      - {by: G, for: K1, space: []}
      - {by: W7, position: right, for: K1, space: []}
      - {by: W5, position: left, for: W8, space: [W7]}
  P1-West1:
    from: P1
    to: West1
    flank:
      - {by: D1, position: right, for: W1, space: [W2]}
      - {by: P3, for: W1, space: [W2, W3]}
      - {by: P2, for: W1, space: [W2]}
  P2-West1:
    from: P2
    to: West1
    points: {W2: right}
    flank:
      - {by: A, for: W2, space: [T12]}
      - {by: D1, position: right, for: W2, space: []}
      - {by: P3, for: W2, space: [W3]}
      - {by: P1, for: W1, space: []}
  P2-West2:
    from: P2
    to: West2
    points: {W2: left}
    flank:
      - {by: W1, position: left, for: W2, space: []}
      - {by: D1, position: right, for: W2, space: []}
      - {by: P3, for: W2, space: [W3]}
  P3-End5:
    from: P3
    to: End5
    points: {W3: left}
    flank:
      - {by: W1, position: left, for: W3, space: [W2]}
      - {by: A, for: W3, space: [W2, T12]}
      - {by: D1, position: right, for: W3, space: []}
  P3-West1:
    from: P3
    to: West1
    points: {W3: right, W2: left}
    flank:
      - {by: S1, for: W3, space: []}
      - {by: D1, position: right, for: W3, space: []}
      - {by: P2, for: W2, space: []}
      - {by: A, for: W2, space: [T12]}
      - {by: P1, for: W1, space: []}
  P3-West2:
    from: P3
    to: West2
    points: {W3: right, W2: right}
    flank:
      - {by: S1, for: W3, space: []}
      - {by: D1, position: right, for: W3, space: []}
      - {by: W1, position: left, for: W2, space: []}
      - {by: P2, for: W2, space: []}
