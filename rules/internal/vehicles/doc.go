// Package vehicles keeps the record of where vehicles are or may be, which way they
// move, and what they were allowed to do. A vehicle does not vanish: where none
// accounts for one, the place counts as occupied.
//
// It owns Vehicle, Moved, Passing and the mark Presumed on an element. It reads
// Notification, the boundaries, the routes and the consents. It judges each change of
// occupancy in the phase watch, before the section takes the report, and also fires
// in walk, check, decide, progress and tidy.
package vehicles

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(enteringRules, leavingRules, signalRules, recordRules, resetRules)
}
