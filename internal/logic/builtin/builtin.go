// Package builtin embeds the condition files that Tappet ships. The rules run
// them and the workbench reads them, so both see the same text.
package builtin

import _ "embed" // for the two files

// Default is the text of the conditions that apply unless others are given.
//
//go:embed default.conditions
var Default string

// Safety is the text of the requirements that any conditions must imply.
//
//go:embed safety.conditions
var Safety string
