package reports

import (
	"cmp"

	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// update defines the rule that copies one state to the elements that have it.
func update[T facts.Element](name string, group facts.Groups, set func(element T, n *Notification)) Definition {
	return RuleIn(Updating, name, "An element takes the reported "+group.String()+".", func(r *Rule) {
		n := When(r, Reports(group))
		element := When(r, ReportedOn[T](n),
			Relate("does not have it yet", n, func(e T, n *Notification) bool { return !e.Record().Has(group, n.States, n.Source) }))
		r.Then(func(f *Firing) {
			e, news := element.Get(f), n.Get(f)
			// What the primary reports makes the element the newest, which orders the alarms about its locks.
			if news.Source != messages.PrimarySource && e.Record().OnlyChanges(group&ParticularGroups, news.States, news.Source) {
				element.Modify(f, Particulars)
			} else {
				element.Modify(f)
			}
			set(e, news)
			dropIfSpent(f, news, group)
		})
	})
}

// dropIfSpent saves dropNotification a firing in the usual case, a notification of one group.
func dropIfSpent(f *Firing, n *Notification, taken facts.Groups) {
	if n.Groups == taken && n.ForSections == 0 && !n.Revives {
		f.Retract(n)
	}
}

var saysStale = Test("is not up to date", func(n *Notification) bool { return n.States.Stale })

var statusRules = []Definition{
	RuleIn(Screening, "refuseMisfit", "A notification with a state that its element lacks is refused.", func(r *Rule) {
		n := When(r, Test("has a group that the element lacks", func(n *Notification) bool { return n.Misfits != 0 || n.Foreign != "" }))
		r.Then(func(f *Firing) {
			bad := n.Get(f)
			refuse(f, bad, "no-such-state", "a "+bad.Element.Node().Kind.String()+" has no "+cmp.Or(bad.Foreign, bad.Misfits.String())+bad.AboutWord())
		})
	}),

	RuleIn(Screening, "refuseUnknownWord", "A notification with a position that its element does not know is refused.", func(r *Rule) {
		n := When(r, Test("has an unknown position word", func(n *Notification) bool { return n.Element != nil && n.BadWord != "" && n.Foreign == "" }))
		r.Then(func(f *Firing) {
			bad := n.Get(f)
			refuse(f, bad, "no-such-state", PositionChoice(bad.Element.Node())+bad.AboutWord())
		})
	}),

	update("updateOccupancy", facts.OccupancyGroup, func(e facts.Monitoring, n *Notification) { e.SetFreeOccupied(n.States.Occupancy, n.Source) }),
	update("updateUsage", facts.UsageGroup, func(e facts.Monitoring, n *Notification) { e.SetRouteUsage(n.States.Usage, n.Source) }),
	update("updatePosition", facts.PositionGroup, func(e facts.Moving, n *Notification) { e.SetPosition(n.States.Position, n.Source) }),
	update("updateAspect", facts.AspectGroup, func(e facts.AnySignal, n *Notification) { e.Record().Take(facts.AspectGroup, n.States, n.Source) }),
	update("updateLamps", facts.LampGroup, func(e facts.AnySignal, n *Notification) { e.SetLampFault(n.States.Lamps, n.Source) }),
	update("updateSingleLock", facts.SingleLockGroup, func(e facts.SingleLocking, n *Notification) { e.SetSingleLock(n.States.SingleLock, n.Source) }),
	update("updateInterlock", facts.InterlockGroup, func(e facts.Locking, n *Notification) { e.SetInterlock(n.States.Interlock, n.Source) }),
	update("updateInterdiction", facts.InterdictionGroup, func(e facts.Running, n *Notification) { e.SetInterdiction(n.States.Interdiction, n.Source) }),

	RuleIn(Updating, "markStale", "An element that is not up to date is undefined, and so is the occupancy of its sections.", func(r *Rule) {
		n := When(r, saysStale)
		element := When(r, ReportedOn[facts.Element](n), Test("was up to date", func(e facts.Element) bool { return !e.State().Stale }))
		r.Then(func(f *Firing) {
			element.Modify(f).Record().MarkStale()
			doubtSections(f, element.Get(f), +1)
		})
	}),

	RuleIn(Updating, "forgetOwnOccupancy", "Where a stale element is its sections in all but name, their occupancy must be reported anew.", func(r *Rule) {
		n := When(r, saysStale)
		element := When(r, ReportedOn[facts.Running](n), Test("is a track, or is named as its section", func(e facts.Running) bool {
			node := e.Node()
			return node.Kind.IsTrack() || len(node.Sections) == 1 && node.Sections[0].Name == node.Name
		}))
		r.Then(func(f *Firing) {
			for _, node := range element.Get(f).Node().Sections {
				section := DeskOf(f).Of(node)
				f.Modify(section)
				section.Record().Reported.Occupancy = facts.OccupancyUndefined
			}
		})
	}),

	RuleIn(Updating, "markFresh", "An element that reports again is up to date.", func(r *Rule) {
		n := When(r, Test("is up to date again", func(n *Notification) bool { return n.Revives }))
		element := When(r, ReportedOn[facts.Element](n), Test("was not up to date", func(e facts.Element) bool { return e.Record().Reported.Stale }))
		r.Then(func(f *Firing) {
			element.Modify(f).Record().Reported.Stale = false
			doubtSections(f, element.Get(f), -1)
		})
	}),

	RuleIn(Updating, "passOnToSections", "What is reported of an element's sections goes on to each of them.", func(r *Rule) {
		r.Salience(Late)
		n := When(r, Test("concerns the element's sections", func(n *Notification) bool { return n.ForSections != 0 }))
		r.Then(func(f *Firing) {
			whole := n.Get(f)
			for _, section := range whole.Element.Node().Sections {
				part := &Notification{Name: section.Name, Source: whole.Source, Groups: whole.ForSections, States: whole.States}
				part.Direct(DeskOf(f).AddressOf(DeskOf(f).Of(section)))
				f.Insert(part)
			}
		})
	}),

	RuleIn(Updating, "refuseUnknownElement", "A notification about an unknown element changes nothing.", func(r *Rule) {
		r.Salience(Late)
		n := When(r, Test("is about no known element", func(n *Notification) bool { return n.Element == nil }))
		r.Then(func(f *Firing) { refuse(f, n.Get(f), "unknown", DeskOf(f).UnknownElement(n.Get(f).Name)) })
	}),

	RuleIn(Updating, "dropNotification", "A notification goes when every rule has had it.", func(r *Rule) {
		r.Salience(Last)
		n := When[*Notification](r)
		r.Then(func(f *Firing) { n.Retract(f) })
	}),

	RuleIn(Updating, "reportAllClear", "All clear is a report from every element.", func(r *Rule) {
		all := When[*AllClear](r)
		r.Then(func(f *Firing) {
			for _, element := range DeskOf(f).Elements {
				f.Modify(element)
				facts.AllClear(element, all.Get(f).Source)
			}
			all.Retract(f)
		})
	}),
}

func doubtSections(f *Firing, element facts.Element, change int) {
	for _, node := range element.Node().Sections {
		section := DeskOf(f).Of(node)
		f.Modify(section)
		section.Record().Doubts += change
	}
}

func refuse(f *Firing, n *Notification, kind, state string) {
	finding := &messages.Finding{Element: n.Name, Kind: kind, State: state, Rule: f.Rule()}
	Send(f, ReplyOutput(&messages.Reply{Subject: n.Name, Verdict: Rejected, Findings: []*messages.Finding{finding}}))
	if n.Element != nil {
		f.Insert(&unusable{n.Element, n.Groups, state})
	}
	f.Retract(n)
}
