// Package reports keeps the record of what each element last said, and who said it.
//
// It owns the elements' states, Source and Notification. It reads SetRoute, which an input fault
// bars. It fires in the phases screen, update and derive.
package reports

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(sourceRules, statusRules, unusableRules)
}
