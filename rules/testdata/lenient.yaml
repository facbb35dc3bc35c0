# Much that a practice can permit, everywhere at once.
late-replacement: 5s
onto-vehicles: all
calling-on: all
turning-back: all
following-trains: all
overlap-timer: occupancy
bob: 2s
