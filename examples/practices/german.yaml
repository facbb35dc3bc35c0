# German practice, as a start for your own. "Unsourced" marks what rests on general knowledge: check it against your rule book.
practice: 1

# Shunting runs on sight, so its signal may clear into a track that holds vehicles. Unsourced.
onto-vehicles: all

# A shunting movement often stops short of its goal and sets back. Unsourced.
# This releases a train route too, but only once the train has left it.
turning-back: all

# The overlap's release time starts when the goal track is occupied.
# PlanPro 1.10 gives the time as Aufloesung_Verzoegerung. When it starts is unsourced.
overlap-timer: occupancy

# Track circuits are believed free only after a delay. The figure is unsourced.
bob: 2s

# Names differ from station to station, so these are for you to fill in.
# automatic: ["Sbk*"]                      # block signals that trains work
# standing: ["A-N1"]                       # routes in Selbststellbetrieb, which PlanPro 1.10 marks SB
# late-replacement: {"Ls*": last-vehicle}  # a propelling driver must not see his signal drop
