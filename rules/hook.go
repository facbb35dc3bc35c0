package rules

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/internal/rulehook"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

func init() {
	rulehook.Open = func(channel rulehook.Channel, without []string) (rulehook.Inside, error) {
		return channel.(*Channel).open(without)
	}
	rulehook.Parts = func() (rules, clauses []string) {
		if shipped, err := shippedBases(); err == nil {
			rules = slices.Clone(shipped.decidingNames())
		}
		return rules, DefaultConditions().set.ClauseNames()
	}
}

func (c *Channel) open(without []string) (inside rulehook.Inside, err error) {
	var rules []string
	for _, name := range without {
		if !slices.Contains(c.config.Conditions.set.ClauseNames(), name) {
			rules = append(rules, name)
			continue
		}
		set, err := c.config.Conditions.set.Without(name)
		if err != nil {
			return inside, err
		}
		c.config.Conditions, c.desk.Conditions = &Conditions{*set}, set
	}
	if len(rules) > 0 {
		if c.bases, err = c.bases.without(rules); err != nil {
			return inside, err
		}
		c.openSession()
	}
	return rulehook.Inside{Session: c.session, Aside: isAside, Halted: func() bool { return c.halted }}, c.failure
}

// isAside tells the facts on which no consent depends, but for an input fault, which the search never gives.
func isAside(fact any) bool {
	switch fact.(type) {
	case *vocabulary.LastRuling, *vocabulary.LastAbort, *vocabulary.Alarm, *vocabulary.Cause, *vocabulary.Asked, *vocabulary.Wandering,
		*vocabulary.Spell, *vocabulary.Traverse, *vocabulary.Outlook, *vocabulary.FourAspects:
		return true
	}
	return false
}

// reducedBases keeps what without has compiled, by the names left out: a search opens a channel for each route.
var reducedBases sync.Map

func (b bases) without(rules []string) (bases, error) {
	key := strings.Join(rules, " ")
	if known, ok := reducedBases.Load(key); ok {
		return known.(bases), nil
	}
	names := b.decidingNames()
	for _, name := range rules {
		if !slices.Contains(names, name) {
			return b, fmt.Errorf("there is no rule or clause %s", name)
		}
	}
	var kept []engine.Definition
	for i, definition := range definitions() { // the queries come after the rules
		if i >= len(names) || !slices.Contains(rules, names[i]) {
			kept = append(kept, definition)
		}
	}
	reduced, err := compile(kept, adviceDefinitions())
	if err == nil {
		reducedBases.Store(key, reduced)
	}
	return reduced, err
}
