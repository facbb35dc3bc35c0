late-replacement: {S: last-vehicle}
