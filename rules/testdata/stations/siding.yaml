# West -- L -- A> -- P -- T -- End
#  Stop -- Yard -- S> -/
tappet: 1
elements: {West: open-end, End: end, Stop: end, L: line, T: track, Yard: plain, A: main-signal, S: shunting-signal, P: point}
links:
  - [West, L, A>, P.left-tip, T, End]
  - [Stop, Yard, S>, P.right]
routes:
  A-End: {from: A, to: End}
  S-End: {from: S, to: End, shunting: true}
