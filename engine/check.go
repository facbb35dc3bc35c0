package engine

import (
	"fmt"
	"slices"
	"strings"
)

// A CheckError reports, in the checking mode, a fact that changed without a matching Modify.
// The network may be stale from then on.
type CheckError struct {
	Fact     any
	Property string   // set if there was a Modify, but it left out this property
	Rules    []string // the rule that did it, or those that could have; none if it was the caller
}

func (e *CheckError) Error() string {
	what := "without Modify"
	if e.Property != "" {
		what = fmt.Sprintf("in property %q, which its Modify does not name,", e.Property)
	}
	who := "outside the rules"
	switch {
	case len(e.Rules) == 1:
		who = fmt.Sprintf("by rule %q", e.Rules[0])
	case len(e.Rules) > 1:
		who = "by one of the rules " + strings.Join(e.Rules, ", ")
	}
	return fmt.Sprintf("a %T was changed %s %s", e.Fact, what, who)
}

// A checker remembers each fact as it was when the network last saw it.
type checker struct {
	properties []*Property
	seen       map[*handle]sighting
	acting     string   // the rule whose changes are being committed
	fired      []string // the rules that have fired in this call of Fire
	fault      error
}

type sighting struct {
	fingerprint uint64
	properties  []any
}

func newChecker(b *RuleBase) *checker {
	return &checker{properties: b.properties, seen: map[*handle]sighting{}}
}

func (c *checker) takeFault() error {
	fault := c.fault
	c.fault = nil
	return fault
}

func (c *checker) report(h *handle, property string, rules ...string) {
	if c.fault == nil {
		c.fault = &CheckError{h.fact, property, slices.DeleteFunc(slices.Clone(rules), func(r string) bool { return r == "" })}
	}
}

func (c *checker) noteChange(h *handle) {
	if !h.wanted {
		delete(c.seen, h)
		return
	}
	now := sighting{fingerprint: fingerprint(h.fact)}
	for bit, p := range c.properties {
		now.properties = append(now.properties, p.value(h.fact))
		if h.changed&(1<<bit) == 0 && differs(now.properties[bit], c.seen[h].properties[bit]) {
			c.report(h, p.name, c.acting)
		}
	}
	c.seen[h] = now
}

// differs is != but for NaN, which does not differ from NaN.
func differs(a, b any) bool { return a != b && fingerprint(&a) != fingerprint(&b) }

func (c *checker) check(h *handle, rules ...string) {
	if h.queued {
		return
	}
	seen := c.seen[h]
	if now := fingerprint(h.fact); now != seen.fingerprint {
		c.report(h, "", rules...)
		c.seen[h] = sighting{now, seen.properties}
	}
}

// checkFiring looks at the facts that an action got from its variables.
func (c *checker) checkFiring(match *tuple) {
	c.acting = match.node.rule.name
	if !slices.Contains(c.fired, c.acting) {
		c.fired = append(c.fired, c.acting)
	}
	for _, h := range match.handles() {
		c.check(h, c.acting)
	}
}

// checkAll also finds changes to facts that were reached through pointers, or made by the caller.
func (c *checker) checkAll(s *Session, afterFiring bool) {
	if afterFiring && len(c.fired) == 0 {
		return
	}
	for _, k := range s.kinds {
		for _, h := range k.facts {
			c.check(h, c.fired...)
		}
	}
	c.fired = c.fired[:0]
}
