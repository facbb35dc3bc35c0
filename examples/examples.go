// Package examples embeds the example station, for the demo and for tests.
package examples

import (
	_ "embed"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
)

//go:embed aldwick.yaml
var aldwick string

// StationYAML is the text of aldwick.yaml.
func StationYAML() []byte { return []byte(aldwick) }

// Station loads Aldwick, a small junction with every kind of element.
func Station() *facts.Station {
	s, err := station.Parse("aldwick.yaml", StationYAML())
	if err != nil {
		panic(err) // the file is part of the program, and a test loads it
	}
	return s
}
