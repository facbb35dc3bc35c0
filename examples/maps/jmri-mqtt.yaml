# JMRI's MQTT topics, with each id as the name of an element or section:
#
#   track/sensor/T1    ACTIVE
#   track/turnout/W1   THROWN
#
# By default JMRI sends its commands on the topics that the layout reports on, and Tappet would take
# a command for a detected position. Give JMRI other topics to send on, such as cmd/turnout/.
# If its connection has a channel before the topics, such as /trains/, put that before each pattern.
map: 1

words:
  # A mast says "aspect; lit; held". Add the aspects of your signalling system.
  stop: [Danger, "Stop; Lit; Unheld", "Stop; Lit; Held", "Danger; Lit; Unheld", "Danger; Lit; Held"]
  proceed: [Clear, Approach, Caution, "Clear; Lit; Unheld", "Approach; Lit; Unheld", "Caution; Lit; Unheld", "Proceed; Lit; Unheld"]
  shunt: [Restricting, "Restricting; Lit; Unheld"]
  dark: [Unlit, "Stop; Unlit; Unheld", "Stop; Unlit; Held", "Clear; Unlit; Unheld", "Approach; Unlit; Unheld"]

assets:
  # Two words that contradict each other make a state undefined.
  - match: "track/sensor/{element}"
    states: {ACTIVE: occupied, INACTIVE: free, UNKNOWN: free occupied, INCONSISTENT: free occupied}

  # Closed is the straight leg. For a point whose straight leg is its right one, put an entry before this:
  #   - {match: track/turnout/W6, name: W6, states: {CLOSED: right, THROWN: left}}
  - match: "track/turnout/{element}"
    states: {CLOSED: left, THROWN: right, INCONSISTENT: moving, UNKNOWN: left right}

  - match: "track/signalmast/{element}"
    states: {stop: stop, proceed: proceed, shunt: shunt, dark: dark}

# JMRI's last will. When the broker says this, nothing that was reported holds any more.
offline: {"track/$state": lost}
