permissive: [A]
