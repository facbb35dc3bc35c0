# British practice, as a start for your own. "Unsourced" marks what rests on general knowledge: check it against your rule book.
practice: 1

# A route is refused while its track is occupied, and does not wait. Unsourced: some interlockings set it and hold the signal.
occupied-track: refuse

# A route may be set again behind a train, for the next. The ts2 simulator's Waterloo & City layout is worked so.
following-trains: all

# A position light lets a train into an occupied platform, and a shunt signal onto vehicles. Unsourced.
calling-on: all
onto-vehicles: all

# The overlap is timed from the occupancy of the berth track. Unsourced.
overlap-timer: occupancy

# Approach locking looks back to where the first warning aspect is sighted. The distance is unsourced.
approach: 2000m

# Track relays are slow to pick up, against a momentary loss of shunt. The figure is unsourced.
bob: 2s

# Names differ from station to station, so this is for you to fill in.
# automatic: ["S*"]   # plain-line signals; in the recording of sebmerricks/railvarr all nine clear by themselves
