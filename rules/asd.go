package rules

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

var asksASD = asks(messages.Verb_VERB_ASD)

// tell adds sentences to a status display.
func tell(f *Firing, command owned, sentences ...string) {
	for _, text := range sentences {
		f.Insert(&sentence{command.Owner(), text})
	}
}

// display defines the rule that tells what one capability has to say.
func display[T any](name, about string, sentences func(element T) []string) Definition {
	return rule(checking, name, "The status display tells "+about+".", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, addressedBy[T](command))
		r.Then(func(f *Firing) { tell(f, command.Get(f), sentences(element.Get(f))...) })
	})
}

var asdRules = []Definition{
	rule(walking, "markSections", "The status display of an element includes its sections.", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, addressedBy[facts.Element](command))
		r.Then(func(f *Firing) { markAll(f, command.Get(f), sectionsOf(element.Get(f).Node())) })
	}),

	display("asdElement", "an element's kind", func(e facts.Element) []string {
		return []string{"kind is " + e.Node().Kind.String()}
	}),

	rule(checking, "asdStale", "The status display tells that an element is not up to date.", func(r *Rule) {
		command := When(r, asksASD)
		When(r, addressedBy[facts.Element](command), Test("is not up to date", func(e facts.Element) bool { return e.State().Stale }))
		r.Then(func(f *Firing) { tell(f, command.Get(f), "status is stale (KAZD)") })
	}),

	display("asdMoving", "a position", func(e facts.Moving) []string { return []string{e.Position().Sentence(e.Node())} }),
	display("asdSignal", "a signal's aspect and lamps", func(e facts.AnySignal) []string {
		return []string{e.Aspect().Sentence(), e.LampFault().Sentence()}
	}),

	rule(checking, "asdTrainSignal", "The status display tells that the subsidiary signal may be shown.", func(r *Rule) {
		command := When(r, asksASD)
		When(r, addressedBy[facts.AnyTrainSignal](command), subsidiaryAllowed)
		r.Then(func(f *Firing) { tell(f, command.Get(f), "subsidiary signal is confirmed") })
	}),

	rule(checking, "asdMonitoring", "The status display tells each section's occupancy and usage.", func(r *Rule) {
		command := When(r, asksASD)
		token := When(r, of[*facts.Token](command))
		section := When(r, markedBy[facts.Monitoring](token))
		r.Then(func(f *Firing) {
			s := section.Get(f)
			tell(f, command.Get(f), nameOf(s)+" "+s.FreeOccupied().Sentence(), nameOf(s)+" "+s.RouteUsage().Sentence())
		})
	}),

	display("asdSingleLock", "a single lock", func(e facts.SingleLocking) []string { return []string{e.SingleLock().Sentence()} }),

	rule(checking, "asdLocking", "The status display tells an interlock: the primary's or Tappet's, whichever is more restrictive.", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, addressedBy[facts.Locking](command))
		routes := CollectGroup(r, "the routes that hold it", func(g *Rule) Var[*setRoute] {
			return When(g, holderOf(When(g, claimOn(element), holding)))
		})
		r.Then(func(f *Firing) {
			state := element.Get(f).Interlock()
			for _, route := range routes.Get(f) {
				state = max(state, route.interlock())
			}
			tell(f, command.Get(f), state.Sentence())
		})
	}),

	display("asdRunning", "an interdiction", func(e facts.Running) []string { return []string{e.Interdiction().Sentence()} }),

	rule(checking, "asdClaim", "The status display tells each route that holds the element.", func(r *Rule) {
		command := When(r, asksASD)
		held := When(r, Equal("is on the element", claimedElement, command, func(q *request) facts.Element { return q.Element }), holding)
		r.Then(func(f *Firing) { tell(f, command.Get(f), held.Get(f).String()) })
	}),

	rule(deciding, "answerASD", "A status display with something to tell is the answer.", func(r *Rule) {
		command := When(r, asksASD)
		Exists(r, of[*sentence](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = answered })
	}),
}

func sectionsOf(node *facts.Node) []*facts.Node {
	if node.Kind == facts.KindSection {
		return []*facts.Node{node}
	}
	return node.Sections
}

// markAll leaves a token with no role on each node. The first is left last, so its rules fire first.
func markAll(f *Firing, command owned, nodes []*facts.Node) {
	for i := len(nodes) - 1; i >= 0; i-- {
		mark(f, command, facts.Use{Element: deskOf(f).of(nodes[i]), Step: i})
	}
}
