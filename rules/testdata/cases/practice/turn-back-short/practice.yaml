turning-back: all
