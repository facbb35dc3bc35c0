# How the railway of "tappet sim station --impolite" is worked. That command uses
# this practice unless it is given another. Give it to replay with what the run wrote.
practice: 1

# Its track circuits bob for up to a second, and a report may be 1.2 s late.
bob: {"*": 2500ms}

# Engines shunt onto wagons, trains are called into occupied tracks, and any movement may turn back.
onto-vehicles: all
calling-on: all
turning-back: all
