// Package primary compares the primary's verdicts and lock reports with Tappet's own.
//
// It owns PrimaryVerdict, LastRuling and AwaitedVerdict. It reads Request, the elements and the routes,
// and cancels a route that the primary rejected. It fires in the phases derive to tidy.
package primary

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(verdictRules, disagreementRules, lockRules)
}
