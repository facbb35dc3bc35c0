package rules_test

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/walk"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// checkConsent judges a consent that is in force at the end of a step. So one that is withdrawn a step late fails too.
func (c *checker) checkConsent(consent *messages.Consent, view rules.View) (err error) {
	switch node := c.byName[consent.GetElement()]; {
	case c.faulted:
		err = errors.New("inputs may be missing")
	case c.foreign:
		err = c.checkPlaces(node, consent, view)
	case node.Kind.Moves():
		err = errors.Join(c.checkPlaces(node, consent, view), c.checkMove(facts.Setting{Node: node, Position: node.ParsePosition(consent.GetPermits())}))
	default:
		err = errors.Join(c.checkPlaces(node, consent, view), c.checkAnyRoute(node, consent))
	}
	if err != nil {
		return fmt.Errorf("%s has consent to %s, but %w", consent.GetElement(), consent.GetPermits(), err)
	}
	return nil
}

// checkAnyRoute is content if the consent is right for one of the routes that have its name.
func (c *checker) checkAnyRoute(signal *facts.Node, consent *messages.Consent) error {
	for _, r := range c.earlier {
		if r.Route.Name == consent.GetRoute() && c.checkSignal(r, signal, consent) == nil {
			return nil
		}
	}
	return c.checkSignal(c.route(consent.GetRoute()), signal, consent)
}

func (c *checker) checkSignal(r *routeRecord, signal *facts.Node, consent *messages.Consent) error {
	switch {
	case r == nil || !slices.Contains(r.Cleared(), signal):
		return errors.New("no accepted route clears it")
	case r.barred != "":
		return errors.New(r.barred)
	case r.Route.Shunting != (consent.GetPermits() == "shunt"):
		return errors.New("the route is of the other kind")
	case len(r.sections) == 0:
		return errors.New("the route has no detection")
	case r.entered && signal == r.Route.Start:
		return errors.New("its first section has been occupied")
	}
	ahead := r.Path
	if r.touched() && signal != r.Route.Start { // what lies behind the signal is the train's
		ahead = ahead[slices.IndexFunc(ahead, func(s walk.Step) bool { return s.Node == signal && s.In == facts.Front }):]
	}
	problems := []error{c.expect(signal, "lock", "unlocked"), c.expectDefined(signal),
		c.expect(r.Route.Goal, "aspect", "stop", "proceed", "shunt", "subsidiary"), c.expect(r.Route.Goal, "lamps", "lamps-good", "lamps-degraded")}
	for _, section := range slices.Concat(ahead, r.Overlap).Sections() {
		problems = append(problems, c.expectDefined(section), c.expect(section, "occupancy", "free"), c.expect(section, "interdiction", "unblocked"))
	}
	for i, step := range slices.Concat(ahead, r.Overlap) {
		problems = append(problems, c.checkStep(r, step, i >= len(ahead)))
	}
	for _, protection := range r.Flank() {
		stillAhead := slices.ContainsFunc(slices.Concat(ahead, r.Overlap), func(s walk.Step) bool { return s.Node == protection.For })
		if protection.For == nil || stillAhead {
			problems = append(problems, c.checkProtection(r, protection))
		}
	}
	return errors.Join(problems...)
}

func (c *checker) expect(node *facts.Node, group string, words ...string) error {
	if word := c.word(node, group); slices.Contains(groupsOf(node), group) && !slices.Contains(words, word) {
		return fmt.Errorf("the %s of %s %s is %q", group, node.Kind, node.Name, word)
	}
	return nil
}

func (c *checker) expectDefined(node *facts.Node) error {
	if !c.defined(node) {
		return fmt.Errorf("%s %s is undefined", node.Kind, node.Name)
	}
	return nil
}

func (c *checker) expectAtRest(s facts.Setting) error {
	if c.consents[s.Node.Name] != nil {
		return fmt.Errorf("%s may move", s.Node.Name)
	}
	return errors.Join(c.expectDefined(s.Node), c.expect(s.Node, "position", s.Position.String()))
}

func (c *checker) checkStep(r *routeRecord, step walk.Step, inOverlap bool) error {
	node := step.Node
	switch {
	case node.Kind.IsSignal() && step.In == facts.Front && !inOverlap && node != r.Route.Goal:
		return errors.Join(c.expectDefined(node), c.expect(node, "lock", "unlocked"))
	case !slices.Contains(groupsOf(node), "interdiction"):
		return nil
	case node.Kind.Moves() && inOverlap && r.leftAlone[node]:
		return errors.Join(c.expectDefined(node), c.expect(node, "position", "left", "right"), c.expect(node, "interdiction", "unblocked"))
	case node.Kind.Moves():
		return errors.Join(c.expectAtRest(step.Setting()), c.expect(node, "interdiction", "unblocked"))
	}
	return errors.Join(c.expectDefined(node), c.expect(node, "interdiction", "unblocked"))
}

func (c *checker) checkProtection(r *routeRecord, p facts.Protection) error {
	var problems []error
	for _, section := range p.Space {
		if !slices.Contains(r.sections, section) {
			problems = append(problems, c.expect(section, "occupancy", "free"))
		}
	}
	switch {
	case p.By.Kind.Moves():
		problems = append(problems, c.expectAtRest(facts.Setting{Node: p.By, Position: p.Position}))
	case !p.By.Kind.IsSignal():
	case c.consents[p.By.Name] != nil:
		problems = append(problems, fmt.Errorf("%s protects it and has a consent of its own", p.By.Name))
	default:
		problems = append(problems, c.expectDefined(p.By), c.expect(p.By, "aspect", "stop"), c.expect(p.By, "lamps", "lamps-good", "lamps-degraded"))
	}
	return errors.Join(problems...)
}

func (c *checker) checkMove(wanted facts.Setting) error {
	asked := func(s facts.Setting) bool {
		return s.Node != nil && (c.thrown[s] || slices.ContainsFunc(c.routes, func(r *routeRecord) bool { return r.needs(s) }))
	}
	if !asked(wanted) && !asked(wanted.Partner()) {
		return errors.New("no accepted command needs that")
	}
	if c.lies(wanted) {
		return errors.New("it has arrived")
	}
	if partner := wanted.Partner(); partner.Node != nil {
		return errors.Join(c.checkMovable(wanted), c.checkMovable(partner))
	}
	return c.checkMovable(wanted)
}

func (r *routeRecord) needs(s facts.Setting) bool {
	return slices.Contains(r.Whole().Settings(), s) ||
		slices.ContainsFunc(r.Flank(), func(p facts.Protection) bool { return p.By == s.Node && p.Position == s.Position })
}

func (c *checker) checkMovable(s facts.Setting) error {
	point := s.Node
	if len(point.Sections) == 0 {
		return fmt.Errorf("no section covers %s", point.Name)
	}
	problems := []error{c.expectDefined(point), c.expect(point, "position", "left", "right", "moving")}
	for _, section := range point.Sections {
		problems = append(problems, c.expect(section, "occupancy", "free"))
	}
	if !c.lies(s) {
		problems = append(problems, c.expect(point, "lock", "unlocked"), c.expect(point, "interlock", "released", "reserved"))
	}
	for _, fouling := range point.Fouling {
		if !slices.ContainsFunc(fouling.Protectors, c.lies) {
			problems = append(problems, c.expect(fouling.Section, "occupancy", "free"))
		}
	}
	for _, r := range slices.Concat(c.routes, c.moves) {
		// What Tappet did not admit holds a point that lies for it, and need not stop one that is on its way.
		if slices.Contains(c.holdings(r).settings, opposite(s)) && (r.sightUntil == 0 && !r.refused || c.lies(opposite(s))) {
			problems = append(problems, fmt.Errorf("%s holds %s the other way", r, point.Name))
		}
	}
	return errors.Join(problems...)
}
