package primary

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// locks is all that the primary reports of an element or section.
type locks struct {
	locked, blocked          bool
	reserved, interlocked    bool
	train, shunting, overlap bool
}

func hasInterlock(node *facts.Node) bool { return node.Kind.Moves() || node.Kind == facts.KindCrossing }

func hasSingleLock(node *facts.Node) bool { return hasInterlock(node) || node.Kind.IsSignal() }

func canBeBlocked(node *facts.Node) bool {
	return hasInterlock(node) || node.Kind.IsTrack() || node.Kind == facts.KindSection
}

func (x *Interlocking) locksOf(node *facts.Node) locks {
	e := x.plant[node]
	l := locks{locked: e.locked, blocked: e.blocked}
	if early := x.Defects.Releases; early != nil && (node == early || slices.Contains(node.Sections, early)) {
		return l
	}
	for _, h := range e.holds {
		switch {
		case hasInterlock(node):
			l.interlocked = l.interlocked || h.by.locked
			l.reserved = !l.interlocked
		case node.Kind != facts.KindSection:
		case h.Use == Running:
			l.train, l.shunting = !h.by.Shunting, h.by.Shunting
		case h.Use == Overlap:
			l.overlap = true
		}
	}
	return l
}

func (x *Interlocking) reportTouched() {
	for _, node := range x.touched {
		if x.locksOf(node) != x.plant[node].reported {
			x.report(node)
		}
	}
	x.touched = x.touched[:0]
}

// ReportChanges finds what a change of Defects has done.
func (x *Interlocking) ReportChanges() {
	x.touched = slices.Concat(x.touched, x.station.Sections, x.station.Elements)
	x.Work()
}

// ReportAll sends the locks of everything, as at start-up and after a lost link.
func (x *Interlocking) ReportAll() {
	for _, node := range slices.Concat(x.station.Sections, x.station.Elements) {
		if hasSingleLock(node) || canBeBlocked(node) {
			x.report(node)
		}
	}
}

func (x *Interlocking) report(node *facts.Node) {
	l := x.locksOf(node)
	x.plant[node].reported = l
	status := &messages.Status{Element: node.Name}
	if hasSingleLock(node) {
		status.SingleLock = &messages.SingleLockBits{Locked: l.locked}
	}
	if hasInterlock(node) {
		status.Interlock = &messages.InterlockBits{Reserved: l.reserved, Locked: l.interlocked}
	}
	if canBeBlocked(node) { // a section may share its name, and so its block, with its element
		status.Interdiction = &messages.InterdictionBits{Blocked: x.plant[x.nodes[node.Name]].blocked}
	}
	if node.Kind == facts.KindSection {
		status.RouteUsage = &messages.RouteUsageBits{TrainRoute: l.train, ShuntingRoute: l.shunting, Overlap: l.overlap}
	}
	x.outside.Report(&messages.Input{Body: &messages.Input_Status{Status: status}})
}
