// Package consents decides when a signal may be cleared and when a point may move, and which aspects are in order.
//
// It owns Objection, Threat, Permit, Consent, Warrant, ThrowOrder and the facts about a Move. It reads
// the elements, SetRoute, Claim, Vehicle and Passing. It fires in the phases walk to consent.
package consents

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(supervisionRules, surroundingRules, pointRules, throwRules, consentRules, warrantRules)
}
