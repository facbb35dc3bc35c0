package examples

import _ "embed" // for the practice

// ImpolitePractice is the text of practice/impolite.yaml.
//
//go:embed practice/impolite.yaml
var ImpolitePractice []byte
