package engine

import (
	"fmt"
	"slices"
)

// A Property is a part of a fact that can be modified on its own. Conditions and modifications name
// the same Property value, whichever type they see the fact through.
type Property struct {
	name  string
	value func(fact any) any // nil for a fact that lacks the property
}

// NewProperty makes a property of the facts of type T. The checking mode uses value to catch a modify
// that changes a property without naming it.
func NewProperty[T any, V comparable](name string, value func(T) V) *Property {
	return &Property{name, func(fact any) any {
		if typed, ok := fact.(T); ok {
			return value(typed)
		}
		return nil
	}}
}

// String returns the property's name.
func (p *Property) String() string { return p.name }

// A mask is a set of properties: those that a pattern reads, or those that a change touches.
type mask uint64

const (
	maxProperties = 61

	anyProperty mask = 1 << 61 // in every modify, and read by every pattern that declares nothing
	wholeFact   mask = 1 << 62 // in a change that names no properties, and read by every pattern
	clockTime   mask = 1 << 63 // read by the alpha nodes that lead to a condition on the clock

	everything = ^clockTime
)

// register gives each property a bit, and returns their set.
func (b *RuleBase) register(properties []*Property) (mask, error) {
	var set mask
	for _, p := range properties {
		bit := slices.Index(b.properties, p)
		if bit < 0 {
			bit = len(b.properties)
			b.properties = append(b.properties, p)
		}
		if bit >= maxProperties {
			return 0, fmt.Errorf("property %q is one too many: a rule base can read %d", p, maxProperties)
		}
		set |= 1 << bit
	}
	return set, nil
}

// changeOf returns what a modify of the properties touches.
func (b *RuleBase) changeOf(properties []*Property) mask {
	if len(properties) == 0 {
		return everything
	}
	set := anyProperty
	for _, p := range properties {
		if bit := slices.Index(b.properties, p); bit >= 0 {
			set |= 1 << bit
		}
	}
	return set
}
