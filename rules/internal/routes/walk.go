package routes

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var (
	asksWalk = Asks(messages.Verb_VERB_SUBSIDIARY, messages.Verb_VERB_CHECK, messages.Verb_VERB_ROUTE)

	underWay = Test("is short of its goal", func(m *facts.Movement) bool { return m.Fuel > 0 && !m.Arrived() })
	atGoal   = Test("is at its goal", (*facts.Movement).Arrived)

	routeWalked   = Test("is the route's", func(a *Arrival) bool { return a.Role == facts.RoleRoute })
	overlapWalked = Test("is the overlap's", func(a *Arrival) bool { return a.Role == facts.RoleOverlap })
)

// reachedBy matches the element that a movement has come to.
func reachedBy[T any](movement Var[*facts.Movement]) Cond[T] {
	return Is[T]("is reached by the movement", movement, func(m *facts.Movement) facts.Element { return m.At })
}

var walkRules = []Definition{
	RuleIn(Walking, "startMovement", "A command about a route sets a movement off from the start signal.", func(r *Rule) {
		command := When(r, asksWalk, HasRoute)
		r.Then(func(f *Firing) {
			q, d := command.Get(f), DeskOf(f)
			m := &facts.Movement{Ticket: q.Ticket, Route: q.Route, Role: facts.RoleRoute, At: d.Of(q.Route.Start), In: facts.Front, Fuel: fuel(d.Plant)}
			cross(f, m, facts.Passage{Out: facts.Back})
			f.Insert(m)
		})
	}),

	RuleIn(Walking, "advanceGoAcross", "A movement crosses an element with one way through.", func(r *Rule) {
		movement := When(r, underWay)
		element := When(r, reachedBy[facts.GoAcross](movement))
		r.Then(func(f *Firing) {
			m := movement.Modify(f)
			cross(f, m, element.Get(f).Across(m.In))
		})
	}),

	RuleIn(Walking, "advanceTrailing", "A movement crosses a trailing point in the position that its leg needs.", func(r *Rule) {
		movement := When(r, underWay, Test("has one way on", func(m *facts.Movement) bool { return len(m.Ways()) == 1 }))
		When(r, reachedBy[facts.Moving](movement))
		r.Then(func(f *Firing) {
			m := movement.Modify(f)
			cross(f, m, m.Ways()[0])
		})
	}),

	RuleIn(Walking, "advanceFacing", "A movement crosses a facing point as the route decides.", func(r *Rule) {
		movement := When(r, underWay, Test("has a decision between two ways", func(m *facts.Movement) bool {
			_, decided := m.Decided()
			return len(m.Ways()) == 2 && decided
		}))
		When(r, reachedBy[facts.Moving](movement))
		r.Then(func(f *Firing) {
			m := movement.Modify(f)
			way, _ := m.Decided()
			cross(f, m, way)
		})
	}),

	RuleIn(Walking, "arrive", "A movement ends at its goal.", func(r *Rule) {
		movement := When(r, atGoal)
		r.Then(func(f *Firing) {
			m := movement.Get(f)
			f.Insert(&Arrival{Ticket: m.Ticket, Route: m.Route, Role: m.Role, Steps: m.Steps, Sections: m.Sections})
			movement.Retract(f)
		})
	}),

	RuleIn(Walking, "arriveAtDoubt", "A followed way ends on a facing point that is not detected in either position.", func(r *Rule) {
		movement := When(r, underWay, Test("faces the point at which its way ends", func(m *facts.Movement) bool {
			return len(m.Ways()) == 2 && m.At.Node() == m.Route.Goal
		}))
		r.Then(func(f *Firing) {
			m := movement.Get(f)
			movement.Retract(f)
			end := *m
			cross(f, &end, facts.Passage{})
			f.Insert(&Arrival{Ticket: m.Ticket, Route: m.Route, Role: m.Role, Steps: end.Steps, Sections: end.Sections})
		})
	}),

	RuleIn(Checking, "checkArrival", "A movement that is left over has not found its goal.", func(r *Rule) {
		movement := When[*facts.Movement](r)
		r.Then(func(f *Firing) {
			m := movement.Get(f)
			Object(f, m, m.Last.Name, "dead-end", "the "+m.Role.String()+" does not go on to its goal")
		})
	}),
}

// fuel lets a movement come in once by every port; after that it can only be circling.
func fuel(p *Plant) int { return 4 * len(p.Station.Elements) }

// cross leaves tokens on the element ahead and its sections, and moves on.
func cross(f *Firing, m *facts.Movement, way facts.Passage) {
	d, node := DeskOf(f), m.At.Node()
	for _, section := range node.SectionsFrom(m.In) {
		if section != m.Section {
			m.Section = section
			m.Sections++
			leave(f, m, facts.Use{Element: d.Of(section)})
		}
	}
	// Of the signals, a route uses only those that it must clear.
	if m.In != facts.Back && (m.In != facts.Front || m.Role == facts.RoleRoute) {
		leave(f, m, facts.Use{Element: m.At, Position: way.Position, Facing: len(m.Ways()) == 2, Ahead: m.Sections})
	}
	next := node.Beyond(way.Out)
	m.Last, m.At, m.In = node, d.Of(next.Node), next.Port
	m.Fuel--
}

func leave(f *Firing, m *facts.Movement, use facts.Use) {
	m.Steps++
	use.Role, use.Step, use.Stage = m.Role, m.Steps, max(m.Sections-1, 0)
	if node := use.Element.Node(); len(node.Sections) == 0 && (node.Kind.Groups()&facts.InterlockGroup != 0 || HidesTrains(node)) {
		use.Stage = m.Sections // a tail may be on it until the section after it is free
	}
	if m.Role == facts.RoleOverlap {
		use.Stage = facts.StageOverlap
	}
	Mark(f, m, use)
}
