package rules

import (
	"math/bits"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// notification is a status notification, with its bits aggregated into states.
type notification struct {
	Name    string
	Element facts.Element // nil if the name is unknown
	Source  string
	Groups  facts.Groups // that it carries
	States  facts.State
	BadWord string // a position word that the element does not know

	Misfits     facts.Groups // that neither the element nor its sections have
	ForSections facts.Groups // that go on to the element's sections
	Revives     bool         // it is up to date, and the element's last report was not
}

// allClear stands for a report from every element.
type allClear struct{ Source string }

func (*notification) isReport() {}
func (*allClear) isReport()     {}

// reports matches a notification that is up to date and carries a group.
func reports(group facts.Groups) Cond[*notification] {
	return reportTests[bits.TrailingZeros8(uint8(group))]
}

// reportTests are made once, so that the rules share them.
var reportTests = func() (tests [8]Cond[*notification]) {
	for i := range tests {
		group := facts.Groups(1 << i)
		tests[i] = Test("reports "+group.String(), func(n *notification) bool { return n.Groups&group != 0 && !n.States.Stale })
	}
	return tests
}()

// reportedOn matches the element that a notification is about.
func reportedOn[T any](n Var[*notification]) Cond[T] {
	return Is[T]("is the subject of the notification", n, func(n *notification) facts.Element { return n.Element })
}

// update defines the rule that copies one state to the elements that have it.
func update[T facts.Element](name string, group facts.Groups, set func(element T, n *notification)) Definition {
	return rule(updating, name, "An element takes the reported "+group.String()+".", func(r *Rule) {
		n := When(r, reports(group))
		element := When(r, reportedOn[T](n),
			Relate("does not have it yet", n, func(e T, n *notification) bool { return !e.Record().Has(group, n.States, n.Source) }))
		r.Then(func(f *Firing) {
			set(element.Modify(f), n.Get(f))
			dropIfSpent(f, n.Get(f), group)
		})
	})
}

// dropIfSpent saves dropNotification a firing in the usual case, a notification of one group.
func dropIfSpent(f *Firing, n *notification, taken facts.Groups) {
	if n.Groups == taken && n.ForSections == 0 && !n.Revives {
		f.Retract(n)
	}
}

var saysStale = Test("is not up to date", func(n *notification) bool { return n.States.Stale })

var statusRules = []Definition{
	rule(screening, "refuseMisfit", "A notification with a state that its element lacks changes nothing.", func(r *Rule) {
		n := When(r, Test("has a group that the element lacks", func(n *notification) bool { return n.Misfits != 0 }))
		r.Then(func(f *Firing) {
			bad := n.Get(f)
			refuse(f, bad, "no-such-state", "a "+bad.Element.Node().Kind.String()+" has no "+bad.Misfits.String()+bad.aboutWord())
		})
	}),

	rule(screening, "refuseUnknownWord", "A notification with a position that its element does not know changes nothing.", func(r *Rule) {
		n := When(r, Test("has an unknown position word", func(n *notification) bool { return n.Element != nil && n.BadWord != "" }))
		r.Then(func(f *Firing) {
			bad := n.Get(f)
			refuse(f, bad, "no-such-state", positionChoice(bad.Element.Node())+bad.aboutWord())
		})
	}),

	update("updateOccupancy", facts.OccupancyGroup, func(e facts.Monitoring, n *notification) { e.SetFreeOccupied(n.States.Occupancy, n.Source) }),
	update("updateUsage", facts.UsageGroup, func(e facts.Monitoring, n *notification) { e.SetRouteUsage(n.States.Usage, n.Source) }),
	update("updatePosition", facts.PositionGroup, func(e facts.Moving, n *notification) { e.SetPosition(n.States.Position, n.Source) }),
	update("updateAspect", facts.AspectGroup, func(e facts.AnySignal, n *notification) { e.SetAspect(n.States.Aspect, n.Source) }),
	update("updateLamps", facts.LampGroup, func(e facts.AnySignal, n *notification) { e.SetLampFault(n.States.Lamps, n.Source) }),
	update("updateSingleLock", facts.SingleLockGroup, func(e facts.SingleLocking, n *notification) { e.SetSingleLock(n.States.SingleLock, n.Source) }),
	update("updateInterlock", facts.InterlockGroup, func(e facts.Locking, n *notification) { e.SetInterlock(n.States.Interlock, n.Source) }),
	update("updateInterdiction", facts.InterdictionGroup, func(e facts.Running, n *notification) { e.SetInterdiction(n.States.Interdiction, n.Source) }),

	rule(updating, "markStale", "An element that is not up to date is undefined, and so is the occupancy of its sections.", func(r *Rule) {
		n := When(r, saysStale)
		element := When(r, reportedOn[facts.Element](n), Test("was up to date", func(e facts.Element) bool { return !e.State().Stale }))
		r.Then(func(f *Firing) {
			element.Modify(f).Record().MarkStale()
			doubtSections(f, element.Get(f), +1)
		})
	}),

	rule(updating, "forgetOwnOccupancy", "Where a stale element is its sections in all but name, their occupancy must be reported anew.", func(r *Rule) {
		n := When(r, saysStale)
		element := When(r, reportedOn[facts.Running](n), Test("is a track, or is named as its section", func(e facts.Running) bool {
			node := e.Node()
			return node.Kind.IsTrack() || len(node.Sections) == 1 && node.Sections[0].Name == node.Name
		}))
		r.Then(func(f *Firing) {
			for _, node := range element.Get(f).Node().Sections {
				section := deskOf(f).of(node)
				f.Modify(section)
				section.Record().Reported.Occupancy = facts.OccupancyUndefined
			}
		})
	}),

	rule(updating, "markFresh", "An element that reports again is up to date.", func(r *Rule) {
		n := When(r, Test("is up to date again", func(n *notification) bool { return n.Revives }))
		element := When(r, reportedOn[facts.Element](n), Test("was not up to date", func(e facts.Element) bool { return e.Record().Reported.Stale }))
		r.Then(func(f *Firing) {
			element.Modify(f).Record().Reported.Stale = false
			doubtSections(f, element.Get(f), -1)
		})
	}),

	rule(updating, "passOnToSections", "What is reported of an element's sections goes on to each of them.", func(r *Rule) {
		r.Salience(late)
		n := When(r, Test("concerns the element's sections", func(n *notification) bool { return n.ForSections != 0 }))
		r.Then(func(f *Firing) {
			whole := n.Get(f)
			for _, section := range whole.Element.Node().Sections {
				part := &notification{Name: section.Name, Source: whole.Source, Groups: whole.ForSections, States: whole.States}
				part.direct(deskOf(f).addressOf(deskOf(f).of(section)))
				f.Insert(part)
			}
		})
	}),

	rule(updating, "refuseUnknownElement", "A notification about an unknown element changes nothing.", func(r *Rule) {
		r.Salience(late)
		n := When(r, Test("is about no known element", func(n *notification) bool { return n.Element == nil }))
		r.Then(func(f *Firing) { refuse(f, n.Get(f), "unknown", deskOf(f).unknownElement(n.Get(f).Name)) })
	}),

	rule(updating, "dropNotification", "A notification goes when every rule has had it.", func(r *Rule) {
		r.Salience(last)
		n := When[*notification](r)
		r.Then(func(f *Firing) { n.Retract(f) })
	}),

	rule(updating, "reportAllClear", "All clear is a report from every element.", func(r *Rule) {
		all := When[*allClear](r)
		r.Then(func(f *Firing) {
			for _, element := range deskOf(f).elements {
				f.Modify(element)
				element.Record().ReportAllClear(element.Node().Kind.Groups(), all.Get(f).Source)
			}
			all.Retract(f)
		})
	}),
}

func doubtSections(f *Firing, element facts.Element, change int) {
	for _, node := range element.Node().Sections {
		section := deskOf(f).of(node)
		f.Modify(section)
		section.Record().Doubts += change
	}
}

func refuse(f *Firing, n *notification, kind, state string) {
	finding := &messages.Finding{Element: n.Name, Kind: kind, State: state, Rule: f.Rule()}
	send(f, replyOutput(&messages.Reply{Subject: n.Name, Verdict: rejected, Findings: []*messages.Finding{finding}}))
	f.Retract(n)
}

func (n *notification) aboutWord() string {
	if n.BadWord == "" {
		return ""
	}
	return ", and " + n.BadWord + " is no status word"
}

func positionChoice(node *facts.Node) string {
	return "it lies " + node.PositionWord(facts.Left) + " or " + node.PositionWord(facts.Right)
}
