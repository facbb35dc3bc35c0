package vocabulary

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// The words about commands that the operator confirms.
var (
	AsksOperator = Asks(messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_RELEASE)

	SubsidiaryAllowed = And(
		Test("has had a subsidiary signal confirmed", func(s facts.AnyTrainSignal) bool { return s.SubsidiaryRoute() != nil }),
		Until("is within the subsidiary time", facts.AnyTrainSignal.SubsidiaryUntil))
)

// Arrival is the positive evidence that a walk reached its goal.
type arrival struct {
	facts.Ticket
	Route    *facts.Route
	Role     facts.Role
	Steps    int
	Sections int
}

// The words about tokens.
var (
	TokenOnRoute   = Test("is on the route", func(t *facts.Token) bool { return t.Role == facts.RoleRoute })
	TokenOnSection = Test("is on a section", func(t *facts.Token) bool { return t.Element.Node().Kind == facts.KindSection })
	TokenPositions = Test("needs a position", func(t *facts.Token) bool { return t.Position.IsEnd() })
)

// Mark leaves a token for a command.
func Mark(f *Firing, command Owned, use facts.Use) {
	f.Insert(&facts.Token{Ticket: command.Owner(), Use: use, Seen: use.Element.State()})
}
