# Oakby's event recorder, which has a row for each relay that moves:
#
#   Date;Time;Relay;State
#   02/03/2026;06:10:00.000;T1 TR;DN
map: 1
time: {column: [Date, Time], format: DD/MM/YYYY, zone: Europe/London}
rows: {asset: Relay, state: State}
words:
  down: DN
assets:
  - match: "{element} TR"
    states: {up: free, down: occupied}
  - match: "{element} {relay}"
    relays: [RGE, HGE, DGE]
    states: {RGE: stop, HGE: yellow, DGE: green, none: dark}
  - match: "{element} {relay}"
    relays: [NWKR, RWKR]
    states: {NWKR: left, RWKR: right, none: moving}
skip: ["Door *"]
