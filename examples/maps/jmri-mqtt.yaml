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

# A layout has no locks, blocks or lamp checks of its own, and Tappet permits nothing on what was never reported.
# So each report also says that there are none. Two words that contradict each other make a state undefined.
assets:
  - match: "track/sensor/{element}"
    states:
      ACTIVE: occupied unused unblocked
      INACTIVE: free unused unblocked
      UNKNOWN: free occupied
      INCONSISTENT: free occupied

  # Closed is the straight leg. For a point whose straight leg is its right one, put an entry before
  # this one, with "match: track/turnout/W6", "name: W6", and left and right the other way round.
  - match: "track/turnout/{element}"
    states:
      CLOSED: left unlocked released unblocked
      THROWN: right unlocked released unblocked
      INCONSISTENT: moving
      UNKNOWN: left right

  - match: "track/signalmast/{element}"
    states:
      stop: stop lamps-good unlocked
      proceed: proceed lamps-good unlocked
      shunt: shunt lamps-good unlocked
      dark: dark

# JMRI's last will. When the broker says this, nothing that was reported holds any more.
offline: {"track/$state": lost}
