// Package alarms raises and clears the alarms, and watches signals, points and lost vehicles for their causes.
//
// It owns Alarm, Cause, Grounds, Asked, Wandering and a point's bar. Other rooms may give it a Cause.
// It reads the elements, the routes, the vehicles and the consents. It fires in the phases watch to tidy.
package alarms

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(raisingRules, trainRules, pointRules, unaskedRules)
}
