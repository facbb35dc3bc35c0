bob: 2s
