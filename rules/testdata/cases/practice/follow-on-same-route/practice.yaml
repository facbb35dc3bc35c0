following-trains: all
