// Package routes keeps the record of what is held, and by whose decision: Tappet's, the primary's alone,
// or the operator's. Admission, following, approach locking and release are here.
//
// It owns SetRoute, Claim, Arrival and the tokens of a walk. It reads the elements, Request, Vehicle,
// Moved, Consent, Warrant and ThrowOrder. It fires in every phase from watch on.
package routes

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(walkRules, protectionRules, subsidiaryRules, admissionRules, routeRules, followingRules,
		clearingRules, progressRules, releaseRules, cancelRules, emergencyRules, carryingRules)
}
