// Package commands holds the life of a command: its verdict, its confirmation and its reply.
// The status display and the operator's locks and blocks are here too.
//
// It owns Request, LastAbort and the operator's part of an element's record. It reads the
// elements, Claim and SetRoute. It fires in the phases walk, check, decide, answer and tidy.
package commands

import (
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// Rules lists the room's rules.
func Rules() []engine.Definition {
	return slices.Concat(RequestRules, asdRules, confirmRules, lockRules)
}
