package vocabulary

import (
	"time"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Permission is what a signal or a point may do.
type Permission struct {
	Element  facts.Element
	Position facts.Position // of a point
	Route    *SetRoute      // of a signal
	Ahead    int            // the number of the section behind a signal
}

// Permit is the positive evidence for a consent. It lasts as long as the evidence does.
type permit struct{ Permission }

// Consent is a permit that has been sent.
type consent struct {
	Permission
	StartsAt time.Time // before this, no point machine can have started
	ShowsBy  time.Time // by this, one that has started is reported moving
	Deadline time.Time // for a point to arrive, or for a signal's aspect to be reported
}

// Message is the consent as it is sent.
func (p Permission) Message() *messages.Consent {
	sent := &messages.Consent{Element: NameOf(p.Element), Permits: p.Element.Node().PositionWord(p.Position)}
	if p.Route != nil {
		sent.Route, sent.Permits = p.Route.Route.Name, facts.Proceed.String()
		if p.Route.Route.Shunting {
			sent.Permits = facts.Shunt.String()
		}
	}
	return sent
}

// ConsentedElement is the element that has a consent.
func ConsentedElement(c *Consent) facts.Element { return c.Element }

// ConsentFor matches the consent of an element.
func ConsentFor[O facts.Element](element Var[O]) Cond[*Consent] {
	return Refers("is for the element", ConsentedElement, element)
}

// Finding is the reason as a reply gives it.
func (o *Objection) Finding() *facts.Finding {
	subject := o.Route.Route.Name
	if o.Element != nil {
		subject = NameOf(o.Element)
	}
	return &facts.Finding{Step: o.Step, Subject: subject, Kind: o.Kind, State: o.State, Rule: o.Rule}
}

// Objection is a reason why a set route's signals may not be cleared. It lasts as long as it is true.
type objection struct {
	Route   *SetRoute
	Element facts.Element // nil if it is about the route itself
	Step    int
	Kind    string
	State   string
	Rule    string
	// Before limits it to the signals in front of that section of the route.
	Before int
	// Tolerable bars a consent, but does not make the aspect unsafe.
	Tolerable bool
}

// The words about what a train uses.
var (
	RunOver  = Test("is on the route or overlap", func(c *Claim) bool { return c.Role == facts.RoleRoute || c.Role == facts.RoleOverlap })
	OwnTrain = Test("has the route's train in it", func(c *Claim) bool { return c.Progress >= Reached })
)

// Warrant says that a signal's aspect is in order, by a consent or otherwise.
type Warrant struct{ Signal facts.Element }

// WarrantFor matches the warrant of a signal.
func WarrantFor(signal Var[facts.AnySignal]) Cond[*Warrant] {
	return Refers("is for the signal", warrantedSignal, signal)
}

func warrantedSignal(w *Warrant) facts.Element { return w.Signal }

// Threat is a way that a train could take from a signal that has cleared with no route of Tappet's.
type Threat struct {
	Signal facts.Element
	Way    *Boundary
}

// ObjectedRoute is the route that an objection is to.
func ObjectedRoute(o *Objection) *SetRoute { return o.Route }

// Against matches the objections that concern a signal.
func Against(signal Var[*Claim]) Cond[*Objection] {
	return And(
		Equal("is to the route", ObjectedRoute, signal, Claimant),
		Relate("concerns the signal", signal, func(o *Objection, c *Claim) bool { return c.Ahead <= o.Before }))
}

// Intolerable matches the objections that make an aspect unsafe.
var Intolerable = Test("makes the aspect unsafe", func(o *Objection) bool { return !o.Tolerable })
