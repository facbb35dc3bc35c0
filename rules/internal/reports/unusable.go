package reports

import (
	. "github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

// unusable says, for one step, that a notification about a known element was refused.
// Its source meant to say something, so what it said before may no longer be true.
type unusable struct {
	Element facts.Element
	Groups  facts.Groups // that it carried
	Why     string
}

func undefine(f *Firing, element facts.Element, groups facts.Groups) {
	f.Modify(element)
	element.Record().Undefine(groups & element.Node().Kind.Groups())
}

// watched is where a later report will show: the element if it detects anything itself, or else its first section.
func watched(d *Desk, element facts.Element) facts.Element {
	switch node := element.Node(); {
	case node.Kind.Groups()&facts.DetectionGroups != 0:
		return element
	case len(node.Sections) > 0:
		return d.Of(node.Sections[0])
	}
	return nil
}

var unusableRules = []Definition{
	RuleIn(Updating, "doubtUnusable", "A report that cannot be used is an alarm, and makes its element and that element's sections undefined.", func(r *Rule) {
		refused := When[*unusable](r)
		r.Then(func(f *Firing) {
			u, d := refused.Get(f), DeskOf(f)
			undefine(f, u.Element, facts.DetectionGroups|u.Groups)
			for _, section := range u.Element.Node().Sections {
				undefine(f, d.Of(section), facts.OccupancyGroup)
			}
			cause := Event(NameOf(u.Element), UnusableReport, u.Why)
			cause.Element = watched(d, u.Element)
			f.Insert(cause)
			refused.Retract(f)
		})
	}),

	RuleIn(Progressing, "endUnusable", "That alarm ends when the element is defined again.", func(r *Rule) {
		reason := When(r, EventOf(UnusableReport))
		When(r, Is[facts.Element]("is the element of the event", reason, func(c *Cause) facts.Element { return c.Element }),
			Test("is detected", func(e facts.Element) bool { return e.Undefined()&facts.DetectionGroups == 0 }))
		r.Then(func(f *Firing) { reason.Retract(f) })
	}),
}
