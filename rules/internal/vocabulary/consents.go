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
	Deadline time.Time // for a point to arrive
}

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

func ConsentedElement(c *Consent) facts.Element { return c.Element }

// ConsentFor matches the consent of an element.
func ConsentFor[O facts.Element](element Var[O]) Cond[*Consent] {
	return Refers("is for the element", ConsentedElement, element)
}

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
}

var (
	RunOver  = Test("is on the route or overlap", func(c *Claim) bool { return c.Role == facts.RoleRoute || c.Role == facts.RoleOverlap })
	OwnTrain = Test("has the route's train in it", func(c *Claim) bool { return c.Progress >= Reached })
)
