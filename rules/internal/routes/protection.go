package routes

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// These rules mark what a route needs beyond the way of its train.

var (
	asksAdmission = Asks(messages.Verb_VERB_CHECK, messages.Verb_VERB_ROUTE)
	asksRoute     = Asks(messages.Verb_VERB_ROUTE)
)

// flankStep puts flank protection after every step of a walk.
const flankStep = 1 << 30

var protectionRules = []Definition{
	RuleIn(Walking, "startOverlap", "From the goal, a second movement walks the overlap.", func(r *Rule) {
		walked := When(r, routeWalked, Test("has an overlap", func(a *Arrival) bool { return a.Route.Overlap != nil }))
		When(r, Of[*Request](walked), asksAdmission)
		r.Then(func(f *Firing) {
			a, d := walked.Get(f), DeskOf(f)
			next := a.Route.Goal.Beyond(facts.Back)
			f.Insert(&facts.Movement{Ticket: a.Ticket, Route: a.Route, Role: facts.RoleOverlap,
				At: d.Of(next.Node), In: next.Port, Last: a.Route.Goal, Steps: a.Steps, Fuel: fuel(d.Plant)})
		})
	}),

	RuleIn(Walking, "markRouteFlank", "The route's flank protection is marked, to last as long as the point that it protects.", func(r *Rule) {
		walked := When(r, routeWalked)
		When(r, Of[*Request](walked), asksAdmission)
		tokens := Collect(r, Of[*facts.Token](walked), TokenOnRoute)
		r.Then(func(f *Firing) {
			for i, protection := range walked.Get(f).Route.Flank {
				markProtection(f, walked.Get(f), protection, flankStep+i, stageOf(protection.For, tokens.Get(f)))
			}
		})
	}),

	RuleIn(Walking, "markOverlapFlank", "The overlap's flank protection is marked, to last as long as the overlap.", func(r *Rule) {
		walked := When(r, overlapWalked)
		r.Then(func(f *Firing) {
			route := walked.Get(f).Route
			for i, protection := range route.Overlap.Flank {
				markProtection(f, walked.Get(f), protection, flankStep+len(route.Flank)+i, facts.StageOverlap)
			}
		})
	}),

	RuleIn(Walking, "markPartner", "Coupled points go together, so a point's partner is marked as flank.", func(r *Rule) {
		r.Salience(Late)
		token := When(r, TokenPositions, Test("is on a coupled point", func(t *facts.Token) bool { return t.Element.Node().Coupled != nil }))
		When(r, Of[*Request](token), asksAdmission)
		Not(r, Of[*facts.Token](token), Relate("holds the partner as long", token, func(other, t *facts.Token) bool {
			return settingOf(other.Use) == settingOf(t.Use).Partner() && other.Stage >= t.Stage
		}))
		r.Then(func(f *Firing) {
			t := token.Get(f)
			partner := settingOf(t.Use).Partner()
			Mark(f, t, facts.Use{Element: DeskOf(f).Of(partner.Node), Role: facts.RoleFlank, Position: partner.Position, Step: t.Step, Stage: t.Stage})
		})
	}),
}

func settingOf(use facts.Use) facts.Setting {
	return facts.Setting{Node: use.Element.Node(), Position: use.Position}
}

func markProtection(f *Firing, command Owned, protection facts.Protection, step, stage int) {
	d := DeskOf(f)
	Mark(f, command, facts.Use{Element: d.Of(protection.By), Role: facts.RoleFlank, Position: protection.Position, Step: step, Stage: stage})
	for _, section := range protection.Space {
		Mark(f, command, facts.Use{Element: d.Of(section), Role: facts.RoleFlankSpace, Step: step, Stage: stage})
	}
}

// stageOf finds the stage of a route's last visit to a node. What protects no one node lasts to the end.
func stageOf(node *facts.Node, tokens []*facts.Token) int {
	stage := facts.StageArrival
	for _, token := range InRunningOrder(tokens) {
		if token.Element.Node() == node {
			stage = token.Stage
		}
	}
	return stage
}
