# An event recorder on British relay signalling, with a row for each relay that moves:
#
#   asset,dt,transition
#   T12 TR,2026-03-02T06:13:48.689,UP to DN
map: 1
time: {column: dt, zone: UTC}
rows: {asset: asset, state: transition}
words:
  up: DN to UP
  down: UP to DN
assets:
  # The track relay is up while no train shunts its rails.
  - match: "{element} TR"
    states: {up: free, down: occupied}
  # The lamp relays: red, yellow, the second yellow, and green.
  - match: "{element} {relay}"
    relays: [RGE, HGE, HHGE, DGE]
    states:
      RGE: stop
      HGE: yellow
      HGE + HHGE: double-yellow
      DGE: green
      none: dark
# The recorder has these too, and does not document them.
skip: ["* I", "* EC", "* HHEK", "* RHDEK"]
