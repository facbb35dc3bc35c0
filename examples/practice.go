package examples

import _ "embed" // for the practice

// ImpolitePractice is the text of practices/impolite.yaml.
//
//go:embed practices/impolite.yaml
var ImpolitePractice []byte
