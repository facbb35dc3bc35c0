package commands

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

var asksASD = Asks(messages.Verb_VERB_ASD)

// display defines the rule that tells what one capability has to say.
func display[T any](name, about string, sentences func(element T) []string) Definition {
	return RuleIn(Checking, name, "The status display tells "+about+".", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, AddressedBy[T](command))
		r.Then(func(f *Firing) { Tell(f, command.Get(f), sentences(element.Get(f))...) })
	})
}

var asdRules = []Definition{
	RuleIn(Walking, "markSections", "The status display of an element includes its sections.", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, AddressedBy[facts.Element](command))
		r.Then(func(f *Firing) { MarkAll(f, command.Get(f), ZonesOf(element.Get(f).Node())) })
	}),

	display("asdElement", "an element's kind", func(e facts.Element) []string {
		return []string{"kind is " + e.Node().Kind.String()}
	}),

	RuleIn(Checking, "asdStale", "The status display tells that an element is not up to date.", func(r *Rule) {
		command := When(r, asksASD)
		When(r, AddressedBy[facts.Element](command), Test("is not up to date", func(e facts.Element) bool { return e.State().Stale }))
		r.Then(func(f *Firing) { Tell(f, command.Get(f), "status is stale (KAZD)") })
	}),

	display("asdMoving", "a position", func(e facts.Moving) []string { return []string{e.Position().Sentence(e.Node())} }),
	display("asdSignal", "a signal's aspect and lamps", func(e facts.AnySignal) []string {
		return []string{e.Aspect().Sentence(), e.LampFault().Sentence()}
	}),

	RuleIn(Checking, "asdTrainSignal", "The status display tells that the subsidiary signal may be shown.", func(r *Rule) {
		command := When(r, asksASD)
		When(r, AddressedBy[facts.AnyTrainSignal](command), SubsidiaryAllowed)
		r.Then(func(f *Firing) { Tell(f, command.Get(f), "subsidiary signal is confirmed") })
	}),

	RuleIn(Checking, "asdMonitoring", "The status display tells each section's occupancy and usage.", func(r *Rule) {
		command := When(r, asksASD)
		token := When(r, Of[*facts.Token](command))
		section := When(r, MarkedBy[facts.Monitoring](token))
		r.Then(func(f *Firing) {
			s := section.Get(f)
			Tell(f, command.Get(f), NameOf(s)+" "+asReported(s).Sentence(), NameOf(s)+" "+s.RouteUsage().Sentence())
		})
	}),

	RuleIn(Checking, "asdBarred", "The status display tells that a point awaits inspection.", func(r *Rule) {
		command := When(r, asksASD)
		point := When(r, AddressedBy[facts.Moving](command), IsBarred)
		r.Then(func(f *Firing) {
			Tell(f, command.Get(f), "barred until inspected, after "+point.Get(f).Record().Barred)
		})
	}),

	display("asdSingleLock", "a single lock", func(e facts.SingleLocking) []string { return []string{e.SingleLock().Sentence()} }),

	RuleIn(Checking, "asdLocking", "The status display tells an interlock: the primary's or Tappet's, whichever is more restrictive.", func(r *Rule) {
		command := When(r, asksASD)
		element := When(r, AddressedBy[facts.Locking](command))
		routes := CollectGroup(r, "the routes that hold it", func(g *Rule) Var[*SetRoute] {
			return When(g, HolderOf(When(g, ClaimOn(element), Holding)))
		})
		r.Then(func(f *Firing) {
			state := element.Get(f).Interlock()
			for _, route := range routes.Get(f) {
				state = max(state, route.Interlock())
			}
			Tell(f, command.Get(f), state.Sentence())
		})
	}),

	display("asdRunning", "an interdiction", func(e facts.Running) []string { return []string{e.Interdiction().Sentence()} }),

	RuleIn(Checking, "asdClaim", "The status display tells each route that holds the element.", func(r *Rule) {
		command := When(r, asksASD)
		held := When(r, Equal("is on the element", ClaimedElement, command, func(q *Request) facts.Element { return q.Element }), Holding)
		r.Then(func(f *Firing) { Tell(f, command.Get(f), held.Get(f).String()) })
	}),

	RuleIn(Deciding, "answerASD", "A status display with something to tell is the answer.", func(r *Rule) {
		command := When(r, asksASD)
		Exists(r, Of[*Sentence](command))
		r.Then(func(f *Firing) { command.Modify(f).Verdict = Answered })
	}),
}

// asReported leaves a presumed vehicle out, since that has a sentence of its own.
func asReported(section facts.Monitoring) facts.FreeOccupied {
	record := *section.Record()
	record.Presumed = false
	return record.State().Occupancy
}
