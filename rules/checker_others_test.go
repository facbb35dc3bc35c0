package rules_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// Principle 8: what the primary or the operator has done is real, and is held.

var judgedVerbs = []messages.Verb{
	messages.Verb_VERB_CHECK, messages.Verb_VERB_ROUTE, messages.Verb_VERB_CANCEL, messages.Verb_VERB_RELEASE, messages.Verb_VERB_SUBSIDIARY,
	messages.Verb_VERB_CONFIRM, messages.Verb_VERB_THROW, messages.Verb_VERB_LOCK, messages.Verb_VERB_UNLOCK, messages.Verb_VERB_BLOCK, messages.Verb_VERB_UNBLOCK,
}

// recordsOf lists the route and the move of a name, as far as there are any.
func (c *checker) recordsOf(name string) []*routeRecord {
	return slices.DeleteFunc(slices.Concat(c.routes, c.moves), func(r *routeRecord) bool { return r.Route.Name != name })
}

func (c *checker) awaitsConfirmation(subject string) bool {
	for _, waiting := range c.pending {
		if waiting.GetSubject() == subject {
			return true
		}
	}
	return false
}

func (c *checker) takePrimaryVerdict(verdict *messages.PrimaryVerdict) {
	id := verdict.GetCommandId()
	if id == "" && !c.settled {
		id = c.last.GetId()
	}
	if id == "" {
		return
	}
	onLast := id == c.last.GetId()
	c.settled = c.settled || onLast
	if verdict.GetAccepted() {
		if route := c.listed(c.last.GetSubject()); onLast && route != nil && c.last.GetVerb() == messages.Verb_VERB_ROUTE && c.last.GetVerdict() == messages.Verdict_VERDICT_REJECTED {
			c.holdForPrimary(route)
		}
		return
	}
	for _, r := range slices.Concat(c.routes, c.moves) {
		confirmed := onLast && c.last.GetVerb() == messages.Verb_VERB_CONFIRM && c.last.GetSubject() == r.Route.Name && r.onSight
		switch {
		case r.command != id && !confirmed, r.entered:
		case r.shown && r.command == id && onLast: // a driver may have seen it
			r.cancelAt = min(c.now+defaultTimes.Approach, cmp.Or(r.cancelAt, c.now+defaultTimes.Approach))
		default:
			r.gone = true
		}
	}
}

func (c *checker) holdForPrimary(route *facts.Route) {
	r := c.newRouteRecord(route, "")
	r.refused = true
	// If Tappet has that route set and unused, it goes on as it is.
	if old := c.route(route.Name); old != nil && c.held[route] {
		r.command, r.onSight, r.vetted = old.command, old.onSight, old.vetted || !old.refused
		maps.Copy(r.leftAlone, old.leftAlone)
		if old.touched() {
			c.earlier = append(c.earlier, old)
		}
	}
	r.onSight = r.onSight || len(c.recordsOf(route.Name)) > 0 && c.recordsOf(route.Name)[0].onSight
	c.enter(r)
	c.seen["held for the primary"]++
}

// beginMove records a confirmed subsidiary signal. If its route is held already, the move goes on from where that has got to.
func (c *checker) beginMove(route *facts.Route) {
	move := c.newRouteRecord(route, "")
	for _, old := range slices.Concat(c.routes, c.moves, c.earlier) {
		if old.Route != route {
			continue
		}
		if old.onSight = true; !c.held[route] {
			continue
		}
		move.command, move.released = cmp.Or(old.command, move.command), max(move.released, old.released)
		for i := range move.sections {
			move.came[i], move.passed[i] = cmp.Or(move.came[i], old.came[i]), move.passed[i] || old.passed[i]
		}
	}
	move.onSight, move.sightUntil = true, c.now+defaultTimes.Subsidiary
	c.moves = append(slices.DeleteFunc(c.moves, func(m *routeRecord) bool { return m.Route == route }), move)
	c.seen["move"]++
}

// takeClearing notes a signal's consent. A route that only the primary accepted can have one only when nothing older is in its way any more.
func (c *checker) takeClearing(consent *messages.Consent, view rules.View) error {
	c.seen["cleared"]++
	r := c.route(consent.GetRoute())
	if r == nil && c.foreign {
		i := slices.IndexFunc(view.Routes, func(held rules.RouteView) bool { return held.Route.Name == consent.GetRoute() })
		if i < 0 {
			return fmt.Errorf("%s has consent for a route that is not held", consent.GetElement())
		}
		c.enter(c.newRouteRecord(view.Routes[i].Route, ""))
	}
	if r == nil || c.foreign {
		return nil
	}
	r.cleared = true
	if r.refused && !r.vetted {
		r.vetted = true
		return c.conflicts(r)
	}
	return nil
}

// Principles 9 and 11: short offences add up, and an alarm keeps its meaning.

// offence is the time for which a signal has shown proceed with no consent, with no pause as long as the grace time.
type offence struct{ lasted, paused time.Duration }

func (c *checker) showsProceed(signal *facts.Node) bool {
	return slices.Contains([]string{"proceed", "shunt", "subsidiary"}, c.word(signal, "aspect"))
}

func (c *checker) offends(signal *facts.Node) bool {
	return c.word(signal, "aspect") == "proceed" && c.consents[signal.Name] == nil
}

// addOffences counts the time up to an input, whose outputs may have been sent at any moment of it.
func (c *checker) addOffences(span time.Duration, outputs []*messages.Output) {
	for signal, o := range c.offences {
		excused := slices.ContainsFunc(outputs, func(out *messages.Output) bool {
			return out.GetConsent().GetElement() == signal.Name || out.GetAlarm().GetElement() == signal.Name
		})
		if c.offends(signal) {
			o.lasted, o.paused = o.lasted+span, 0
		} else {
			o.paused += span
		}
		if excused || o.paused >= defaultTimes.Grace || c.consents[signal.Name] != nil || c.word(signal, "aspect") == "subsidiary" {
			delete(c.offences, signal)
		}
	}
}

func (c *checker) checkOffences() error {
	var problems []error
	for _, signal := range c.station.Elements {
		switch o := c.offences[signal]; {
		case !c.offends(signal):
		case o == nil:
			c.offences[signal] = &offence{}
		case o.lasted >= defaultTimes.Grace && !c.alarms[[2]string{signal.Name, "proceed-without-consent"}]:
			problems = append(problems, fmt.Errorf("%s has shown proceed with no consent for %v in all, and there is no alarm", signal.Name, o.lasted))
		}
	}
	return errors.Join(problems...)
}

func (c *checker) checkAcknowledgement(reply *messages.Reply) error {
	if reply.GetVerb() != messages.Verb_VERB_ACKNOWLEDGE || reply.GetVerdict() != messages.Verdict_VERDICT_ACCEPTED {
		return nil
	}
	for alarm := range c.alarms {
		if alarm[0] == reply.GetSubject() {
			return nil
		}
	}
	return fmt.Errorf("%s is acknowledged, but no alarm about it was sent", reply.GetSubject())
}
