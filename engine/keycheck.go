package engine

import (
	"errors"
	"fmt"
	"slices"
)

// ErrUnhashableKey is the error for a fact whose key is an interface that holds a slice, a map or a
// function. Insert refuses the fact. After a Modify it stays, and that key equals no other.
var ErrUnhashableKey = errors.New("the key cannot be compared")

// A keyCheck finds a key that cannot be hashed when its fact comes, and not when a join gets to it.
type keyCheck struct {
	label          string
	keyID, testsID any
	tests          []*condition // of the pattern; a fact that fails one is never asked for its key
	value          func(fact any) any
}

func (c keyCheck) covers(other keyCheck) bool {
	return c.keyID == other.keyID && (c.testsID == nil || c.testsID == other.testsID)
}

func (t *factType) checkKey(label string, keyID funcID, conds []*condition, key keyFunc) {
	if !key.fallible {
		return
	}
	tests := testsOf(conds)
	check := keyCheck{label, keyID, identityOf(tests, (*condition).identity), tests, key.value}
	if !slices.ContainsFunc(t.keyChecks, func(c keyCheck) bool { return c.covers(check) }) {
		t.keyChecks = append(slices.DeleteFunc(t.keyChecks, check.covers), check)
	}
}

func (k *kind) checkKeys(fact any) error {
	for i := range k.keyChecks {
		if check := &k.keyChecks[i]; check.refuses(fact) {
			return fmt.Errorf("%T, for %q: %w", fact, check.label, ErrUnhashableKey)
		}
	}
	return nil
}

// refuses leaves a panic in the user's functions to the network, which may never call them for this fact.
func (c *keyCheck) refuses(fact any) bool {
	defer ignorePanic()
	for _, test := range c.tests {
		if !test.test(fact) {
			return false
		}
	}
	key := c.value(fact)
	return !isPointer(key) && !hashable(key)
}
