package rules

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// permission is what a signal or a point may do.
type permission struct {
	Element  facts.Element
	Position facts.Position // of a point
	Route    *setRoute      // of a signal
	Ahead    int            // the number of the section behind a signal
}

// permit is the positive evidence for a consent. It lasts as long as the evidence does.
type permit struct{ permission }

// consent is a permit that has been sent.
type consent struct {
	permission
	Deadline time.Time // for a point to arrive
}

func (p permission) message() *messages.Consent {
	sent := &messages.Consent{Element: nameOf(p.Element), Permits: p.Element.Node().PositionWord(p.Position)}
	if p.Route != nil {
		sent.Route, sent.Permits = p.Route.Route.Name, facts.Proceed.String()
		if p.Route.Route.Shunting {
			sent.Permits = facts.Shunt.String()
		}
	}
	return sent
}

func consentedElement(c *consent) facts.Element { return c.Element }

// consentFor matches the consent of an element.
func consentFor[O facts.Element](element Var[O]) Cond[*consent] {
	return Refers("is for the element", consentedElement, element)
}

// unsupported matches a consent whose permit is gone.
func unsupported(r *Rule, kind Cond[*consent]) Var[*consent] {
	given := When(r, kind)
	Not(r, Equal("is its permit", func(p *permit) permission { return p.permission }, given, func(c *consent) permission { return c.permission }))
	return given
}

var (
	toClear = Test("is to clear a signal", func(c *consent) bool { return c.Route != nil })
	toMove  = Test("is to move a point", func(c *consent) bool { return c.Route == nil })
)

var consentRules = []Definition{
	rule(withdrawing, "withdrawFromSignal", "A signal's consent ends with its permit.", func(r *Rule) {
		given := unsupported(r, toClear)
		reasons := Collect(r, Equal("is to the route", objectedRoute, given, func(c *consent) *setRoute { return c.Route }),
			Relate("concerns the signal", given, func(o *objection, c *consent) bool { return c.Ahead <= o.Before }))
		r.Then(func(f *Firing) { withdraw(f, given.Get(f), reasons.Get(f)) })
	}),

	rule(withdrawing, "withdrawFromPoint", "A point's consent ends with its permit.", func(r *Rule) {
		given := unsupported(r, toMove)
		reasons := Collect(r, Relate("hinders the point or its partner", given, func(h *hindrance, c *consent) bool {
			return h.concerns(c.Element, c.Position)
		}))
		r.Then(func(f *Firing) { withdraw(f, given.Get(f), reasons.Get(f)) })
	}),

	rule(consenting, "consent", "A permit is sent as a consent.", func(r *Rule) {
		allowed := When[*permit](r)
		Not(r, Equal("is for the element", consentedElement, allowed, func(p *permit) facts.Element { return p.Element }))
		r.Then(func(f *Firing) {
			f.Insert(&consent{allowed.Get(f).permission, after(f, times(f).Point)})
			send(f, consentOutput(allowed.Get(f).message()))
		})
	}),
}

func (o *objection) finding() *facts.Finding {
	subject := o.Route.Route.Name
	if o.Element != nil {
		subject = nameOf(o.Element)
	}
	return &facts.Finding{Step: o.Step, Subject: subject, Kind: o.Kind, State: o.State, Rule: o.Rule}
}

// withdraw ends a consent, and says why.
func withdraw[R interface{ finding() *facts.Finding }](f *Firing, given *consent, reasons []R) {
	findings := make([]*facts.Finding, len(reasons))
	for i, reason := range reasons {
		findings[i] = reason.finding()
	}
	send(f, withdrawalOutput(nameOf(given.Element), listFindings(findings)...))
	f.Retract(given)
}
