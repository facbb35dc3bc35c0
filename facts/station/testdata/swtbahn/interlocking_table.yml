interlocking-table:
  - id: 0
    source: out
    destination: loopUp
    path: [{id: s5}, {id: s6}, {id: s7}, {id: s8}]
    points: [{id: fork, position: normal}]
    conflicts: [{id: 1}]
  - id: 1
    source: loopDown
    destination: buffer
    path: [s5, warner, s4, s3, s2, s1]
    points: [{id: fork, position: normal}]
    conflicts: [0]
