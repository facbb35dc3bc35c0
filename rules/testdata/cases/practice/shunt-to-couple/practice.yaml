onto-vehicles: all
