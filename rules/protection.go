package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// These rules mark what a route needs beyond the way of its train.

var asksAdmission = asks(messages.Verb_VERB_CHECK, messages.Verb_VERB_ROUTE)

// flankStep puts flank protection after every step of a walk.
const flankStep = 1 << 30

var protectionRules = []Definition{
	rule(walking, "startOverlap", "From the goal, a second movement walks the overlap.", func(r *Rule) {
		walked := When(r, routeWalked, Test("has an overlap", func(a *arrival) bool { return a.Route.Overlap != nil }))
		When(r, of[*request](walked), asksAdmission)
		r.Then(func(f *Firing) {
			a, d := walked.Get(f), deskOf(f)
			next := a.Route.Goal.Beyond(facts.Back)
			f.Insert(&facts.Movement{Ticket: a.Ticket, Route: a.Route, Role: facts.RoleOverlap,
				At: d.of(next.Node), In: next.Port, Last: a.Route.Goal, Steps: a.Steps, Fuel: d.fuel()})
		})
	}),

	rule(walking, "markRouteFlank", "The route's flank protection is marked, to last as long as the point that it protects.", func(r *Rule) {
		walked := When(r, routeWalked)
		When(r, of[*request](walked), asksAdmission)
		tokens := Collect(r, of[*facts.Token](walked), tokenOnRoute)
		r.Then(func(f *Firing) {
			for i, protection := range walked.Get(f).Route.Flank {
				markProtection(f, walked.Get(f), protection, flankStep+i, stageOf(protection.For, tokens.Get(f)))
			}
		})
	}),

	rule(walking, "markOverlapFlank", "The overlap's flank protection is marked, to last as long as the overlap.", func(r *Rule) {
		walked := When(r, overlapWalked)
		r.Then(func(f *Firing) {
			route := walked.Get(f).Route
			for i, protection := range route.Overlap.Flank {
				markProtection(f, walked.Get(f), protection, flankStep+len(route.Flank)+i, facts.StageOverlap)
			}
		})
	}),

	rule(walking, "markPartner", "Coupled points go together, so a point's partner is marked as flank.", func(r *Rule) {
		r.Salience(late)
		token := When(r, tokenPositions, Test("is on a coupled point", func(t *facts.Token) bool { return t.Element.Node().Coupled != nil }))
		When(r, of[*request](token), asksAdmission)
		Not(r, of[*facts.Token](token), Relate("holds the partner as long", token, func(other, t *facts.Token) bool {
			return settingOf(other.Use) == settingOf(t.Use).Partner() && other.Stage >= t.Stage
		}))
		r.Then(func(f *Firing) {
			t := token.Get(f)
			partner := settingOf(t.Use).Partner()
			mark(f, t, facts.Use{Element: deskOf(f).of(partner.Node), Role: facts.RoleFlank, Position: partner.Position, Step: t.Step, Stage: t.Stage})
		})
	}),
}

func settingOf(use facts.Use) facts.Setting {
	return facts.Setting{Node: use.Element.Node(), Position: use.Position}
}

func markProtection(f *Firing, command owned, protection facts.Protection, step, stage int) {
	d := deskOf(f)
	mark(f, command, facts.Use{Element: d.of(protection.By), Role: facts.RoleFlank, Position: protection.Position, Step: step, Stage: stage})
	for _, section := range protection.Space {
		mark(f, command, facts.Use{Element: d.of(section), Role: facts.RoleFlankSpace, Step: step, Stage: stage})
	}
}

// stageOf finds the stage of a route's last visit to a node. What protects no one node lasts to the end.
func stageOf(node *facts.Node, tokens []*facts.Token) int {
	stage := facts.StageArrival
	for _, token := range inRunningOrder(tokens) {
		if token.Element.Node() == node {
			stage = token.Stage
		}
	}
	return stage
}
