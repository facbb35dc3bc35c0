// Package equipment holds the rules for what stands beside the track: level crossings, line
// blocks, key locks and distant signals, and for the sequence of aspects.
//
// It owns the states of equipment, Reliance, Spell, Traverse, Despatch, Proof, Outlook and FourAspects, and the
// position of a hand point whose key is held. It gives the other rooms an Objection, a Hindrance, a finding or
// a Cause. It reads Site, SetRoute, Claim, Vehicle and Moved. It fires in the phases screen to progress.
package equipment

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(statusRules, relianceRules, crossingRules, blockRules, keyRules, aspectRules)
}
