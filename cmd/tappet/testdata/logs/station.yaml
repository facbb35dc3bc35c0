tappet: 1
name: Süd
elements: {W: open-end, L: line, A: main-signal, P: point, Gleis 1: track, T2: track, N: main-signal, E1: end, E2: end}
links: [[W, L, A>, P.tip-left, Gleis 1, N>, E1], [P.right, T2, E2]]
routes:
  A-N: {from: A, to: N, points: {P: left}}
