package rules

import (
	"slices"
	"strings"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// assessment is what a ZPZ condition says of one token.
type assessment struct {
	facts.Ticket
	Token     *facts.Token
	Situation situation
	Admitted  bool
	Holders   string // the routes that hold the element
}

// admission is the positive evidence that ZPZ passed.
type admission struct {
	facts.Ticket
	Sections int
}

var (
	tokenHolds = Test("is on what the route would hold", func(t *facts.Token) bool { return t.Role != facts.RoleFlankSpace })

	zpzFor = [...]condition{facts.RoleRoute: zpzRoute, facts.RoleOverlap: zpzOverlap, facts.RoleFlank: zpzFlank}
)

func assessedToken(a *assessment) *facts.Token { return a.Token }

var admissionRules = []Definition{
	rule(checking, "assess", "Each defined element is put to the ZPZ condition of its role.", func(r *Rule) {
		command := When(r, asksAdmission)
		token := When(r, of[*facts.Token](command), tokenHolds)
		When(r, markedBy[facts.Element](token), defined)
		claims := Collect(r, onMarked(token), holding)
		r.Then(func(f *Firing) {
			t := token.Get(f)
			s := zpzSituation(command.Get(f).Route, t.Use, claims.Get(f))
			f.Insert(&assessment{t.Ticket, t, s, deskOf(f).conditions.admits(zpzFor[t.Role], s), holders(claims.Get(f))})
		})
	}),

	rule(checking, "checkZPZ", "Each clause that an element fails is a finding.", func(r *Rule) {
		failed := When(r, Test("is negative", func(a *assessment) bool { return !a.Admitted }))
		r.Then(func(f *Firing) {
			a := failed.Get(f)
			for _, refused := range deskOf(f).conditions.refusals(zpzFor[a.Token.Role], a.Situation) {
				finding := findingOn(f, a.Token, refused.Reason, describeHolding(a))
				finding.Rule, finding.Attributes = refused.Clause, refused.Attributes
				f.Insert(finding)
			}
		})
	}),

	rule(checking, "checkNotSet", "A route that is set cannot be set again.", func(r *Rule) {
		command := When(r, asksAdmission)
		route := When(r, Equal("is the same route", func(s *setRoute) *facts.Route { return s.Route }, command, routeOfRequest))
		r.Then(func(f *Firing) {
			object(f, command.Get(f), command.Get(f).Subject, "already-set", route.Get(f).state())
		})
	}),

	rule(checking, "checkContradiction", "A route cannot need one element in two ways.", func(r *Rule) {
		token := When(r, Test("is for flank protection or a position", func(t *facts.Token) bool { return t.Role == facts.RoleFlank || t.Position.IsEnd() }))
		When(r, of[*request](token), asksAdmission)
		Exists(r, of[*facts.Token](token), Relate("needs it the other way", token, func(other, t *facts.Token) bool {
			return other.Element == t.Element && opposed(other.Use, t.Use)
		}))
		r.Then(func(f *Firing) { f.Insert(findingOn(f, token.Get(f), "contradictory", "needed both ways")) })
	}),

	rule(checking, "checkNotThrown", "A route cannot have a point that is being thrown the other way.", func(r *Rule) {
		command := When(r, asksAdmission)
		token := When(r, of[*facts.Token](command), tokenPositions)
		When(r, Relate("is the other way", token, func(o *throwOrder, t *facts.Token) bool {
			return o.Point == t.Element && o.Position != t.Position
		}), Test("is under way", func(o *throwOrder) bool { return !o.Overdue }))
		r.Then(func(f *Firing) { f.Insert(findingOn(f, token.Get(f), "being-thrown", "")) })
	}),

	rule(deciding, "admit", "ZPZ is positive if the walks arrived, every element passed, and nothing was found.", func(r *Rule) {
		command := When(r, asksAdmission)
		walked := When(r, of[*arrival](command), routeWalked)
		Not(r, of[*facts.Movement](command))
		Not(r, of[*facts.Finding](command))
		ForAllGroup(r, "every element passed", func(each, must *Rule) {
			token := When(each, of[*facts.Token](command), tokenHolds)
			When(must, Refers("is of the token", assessedToken, token), Test("is positive", func(a *assessment) bool { return a.Admitted }))
		})
		r.Then(func(f *Firing) { f.Insert(&admission{command.Get(f).Ticket, walked.Get(f).Sections}) })
	}),

	rule(deciding, "acceptCheck", "A positive check is accepted, and reserves nothing.", func(r *Rule) {
		command := When(r, asks(messages.Verb_VERB_CHECK))
		Exists(r, of[*admission](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = accepted })
	}),
}

func holders(claims []*claim) string {
	var names []string
	for _, c := range claims {
		if !slices.Contains(names, c.Route.Route.Name) {
			names = append(names, c.Route.Route.Name)
		}
	}
	return strings.Join(names, " and ")
}

// describeHolding is the state that a refusal names: how the element lies, and who holds it.
func describeHolding(a *assessment) string {
	var words []string
	if point, ok := a.Token.Element.(facts.Moving); ok {
		words = append(words, "lies "+positionWord(point))
	}
	if a.Holders != "" {
		words = append(words, "held for "+a.Holders)
	} else if a.Situation&(fwelB|dwelB|flelB|elV) != 0 {
		words = append(words, "held by the primary")
	}
	return strings.Join(words, " and ")
}
