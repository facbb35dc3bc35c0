overlap-timer: occupancy
