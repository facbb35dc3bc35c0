package rules

import (
	"sync"

	"github.com/tappet-rail/tappet/rules/internal/conditions"
)

// Conditions say when a route is admitted (ZPZ) and when a point may move
// (UMBP). They are immutable and safe to share. The zero value admits nothing.
type Conditions struct{ set conditions.Set }

// DefaultConditions returns the conditions that Tappet ships.
func DefaultConditions() *Conditions { return shippedConditions() }

var shippedConditions = sync.OnceValue(func() *Conditions { return &Conditions{*conditions.DefaultSet()} })

// LoadConditions reads a condition file, which replaces all the default
// conditions, or a decision table, which replaces the one that its action
// names. It refuses conditions that are incomplete or contradictory, use an
// attribute that the rules do not supply, or admit what a built-in safety
// requirement forbids; the error then gives a counterexample.
func LoadConditions(path string) (*Conditions, error) {
	set, err := conditions.LoadSet(path)
	if err != nil {
		return nil, err
	}
	return &Conditions{*set}, nil
}

// Hash identifies the meaning, the name and the reason of every clause.
// Comments, layout and the way a formula is written do not change it.
func (c *Conditions) Hash() string { return c.set.Hash() }

// String says where the conditions come from, and which one a table replaces.
func (c *Conditions) String() string { return c.set.String() }
