occupied-track: refuse
