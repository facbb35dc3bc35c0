tappet: 1
name: junction

sections:
  Süd: {id: tA}
  tB: {}
  tW1: {}
  tW2: {}
  G1: {id: t1}
  G2: {id: t2}
  tW3: {}
  tS2: {}

elements:
  W1: {kind: point, section: tW1, movable-frog: true, coupled: W2, fouling: [{section: tW2, unless: {W2: left}}], id: sw1, at: [50, 10]}
  W2: {kind: point, section: tW2, id: sw2}
  W3: {kind: point, section: tW3, id: sw3}
  bs1: end
  bs2: end
  bs3: end
  inA: {kind: open-end, at: [0, 10]}
  inB: open-end
  A: {kind: main-signal, id: sa, at: [40, 10]}
  B: {kind: shunting-signal, id: sb}
  N1: {kind: main-signal, id: sn1}
  N2: {kind: virtual-signal, id: sn2}
  Süd: {kind: track, length: 400, id: a, at: [[0, 10], [40, 10]]}
  tW1/1: {kind: track, section: tW1, length: 100, id: a, at: [[40, 10], [50, 10]]}
  tB: {kind: track, length: 400, id: b}
  tW2/1: {kind: track, section: tW2, length: 100, id: b}
  tW1/2: {kind: track, section: tW1, length: 30, id: x}
  tW2/2: {kind: track, section: tW2, length: 30, id: x}
  tW1/3: {kind: track, section: tW1, length: 80, id: g1}
  G1: {kind: track, length: 420, id: g1}
  g1: {kind: plain, length: 10}
  tW3/1: {kind: track, section: tW3, length: 90, id: g1}
  G2/1: {kind: track, section: G2, length: 10, id: g2}
  G2/2: {kind: track, section: G2, length: 570, id: g2}
  tW2/3: {kind: track, section: tW2, length: 20, id: g2}
  tW3/2: {kind: track, section: tW3, length: 60, id: s1}
  s1: {kind: plain, length: 140}
  tW3/3: {kind: track, section: tW3, length: 60, id: s2}
  tS2: {kind: track, length: 140, id: s2}

links:
  - [W1.tip, <tW1/1, <A, <Süd, inA]
  - [W1.left, tW1/3, G1, N1>, g1, tW3/1, W3.tip]
  - [W1.right, tW1/2, tW2/2, W2.right]
  - [W2.tip, <tW2/3, <G2/2, N2>, <G2/1, bs3]
  - [W2.left, <tW2/1, <B, <tB, inB]
  - [W3.left, tW3/3, tS2, bs2]
  - [W3.right, tW3/2, s1, bs1]

routes:
  A1:
    from: A
    to: N1
    id: r1
    points: {W1: left}
    flank:
      - {by: W2, position: left, for: W1, space: []}
    overlap:
      to: tS2
      points: {W3: left}
      release: 1m30s
  A2:
    from: A
    to: N2
    id: r2
    points: {W1: right}
    flank:
      - {by: B, for: W2, space: []}
      - {by: B, space: [G1]}
  B2:
    from: B
    to: bs3
    shunting: true
