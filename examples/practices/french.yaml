# French practice, as a start for your own. It rests on the ts2 simulator's Gretz-Armainvilliers layout and its signal types.
# "Unsourced" marks what rests on general knowledge: check it against your rule book.
practice: 1

# A signal may stay open until the last vehicle has passed it. In ts2 the shunting signals (carré violet) do.
late-replacement: last-vehicle

# A route may be set again behind a train, or stay set for every train (tracé permanent).
following-trains: all

# Shunting runs on sight, onto vehicles. Unsourced.
onto-vehicles: all

# Names differ from station to station, so these are for you to fill in.
# automatic: ["S*"]       # the sémaphores of the automatic block
# permissive: ["S*"]      # a train that has stopped at one may go on at sight; never a carré
# announce-only: ["A*"]   # the warning signals of the BAPR, which cannot show stop
