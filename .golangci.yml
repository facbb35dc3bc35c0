version: "2"
linters:
  enable: [bodyclose, copyloopvar, errorlint, gocritic, misspell, nilerr, revive, unconvert, unparam, usestdlibvars]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln, (*os.File).Close, (io.Closer).Close]
    misspell:
      mode: restricted
  exclusions:
    generated: strict
    rules:
      # Rules read like their requirements with the engine's words unqualified, and so do the daemon's tests with their helpers.
      - linters: [revive, staticcheck]
        path: ^(rules|internal/logic/exclusion|internal/sim/corridor|internal/daemon|deploy|examples/client)/
        text: dot imports
      # Each of these aliases is described where its type is.
      - linters: [revive]
        path: ^rules/internal/vocabulary/released_names.go
        text: "exported:"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
