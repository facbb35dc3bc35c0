package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// guard protects a move that no signal allows: its track is blocked, and its points are locked.
type guard struct{ cells []*cell }

// protect returns nil if the way cannot be made safe for a train, which may be nil.
func (d *desk) protect(way []step, t *train) *guard {
	g := &guard{cellsIn(way)}
	for _, s := range way { // a point beside the way must not move with the train in its section
		if s.circuit != nil {
			g.cells = append(g.cells, slices.DeleteFunc(slices.Clone(s.circuit.cells), func(c *cell) bool { return c.point == nil || slices.Contains(g.cells, c) })...)
		}
	}
	moving := func(c *cell) bool { return c.point != nil && !c.point.lies.IsEnd() }
	cleared := func(node *facts.Node) bool {
		s := d.signals[node]
		return s != nil && s.ordered.Permits() && s.row != nil && d.runsOver(s.row, g.cells)
	}
	safe := func() bool {
		return !slices.ContainsFunc(way, step.liesWrong) && !slices.ContainsFunc(g.cells, moving) &&
			!d.boundFor(g.cells, t) && !slices.ContainsFunc(d.station.Elements, cleared)
	}
	if slices.ContainsFunc(g.cells, func(c *cell) bool { return c.guards > 0 }) || !safe() {
		return nil
	}
	for _, c := range g.cells {
		c.guards++
	}
	for _, c := range g.cells {
		d.bar(c.node)
	}
	if d.Sleep(3 * time.Second); !safe() {
		d.lift(g)
		return nil
	}
	return g
}

func (d *desk) lift(g *guard) {
	for _, c := range g.cells {
		d.unbar(c.node)
		c.guards--
	}
}

func (d *desk) bar(node *facts.Node) {
	if d.barred[node]++; d.barred[node] == 1 {
		d.restrict(node, messages.Verb_VERB_LOCK, messages.Verb_VERB_BLOCK)
	}
}

func (d *desk) unbar(node *facts.Node) {
	if d.barred[node]--; d.barred[node] == 0 {
		d.restrict(node, messages.Verb_VERB_UNLOCK, messages.Verb_VERB_UNBLOCK)
	}
}

// restrict does not wait for the replies, so that the commands of one node cannot get out of turn.
func (d *desk) restrict(node *facts.Node, locking, blocking messages.Verb) {
	if node.Kind.Moves() {
		d.Start(func() { d.onElement(locking, node.Name) })
	}
	if node.Kind.Moves() || node.Kind.IsTrack() || node.Kind == facts.KindCrossing {
		d.Start(func() { d.onElement(blocking, node.Name) })
	}
}

// escort keeps the guard up until the train has come to the end of its way, and can be seen there.
func (t *train) escort(g *guard) {
	t.guard, t.row, t.halted, t.movedAt = g, nil, false, t.Now
	t.grant = grant{asked: t.Now}
	t.Start(func() {
		const patience = 20 * time.Minute
		t.Await(patience, func() bool {
			return t.gone || t.wrecked || t.row != nil || t.speed == 0 && t.Now-t.movedAt > 3*glance && (t.seen() || t.halted)
		})
		t.Sleep(longestDelay)
		t.desk.lift(g)
		t.guard = nil
	})
}

// noteDoubt is for a train with no signal that comes into a section which is occupied already, or lies at the edge
// of detection. When the section behind clears, the same reports would come if a train had vanished there.
func (t *train) noteDoubt(s step) {
	if t.row != nil || s.circuit == nil || slices.Contains(s.circuit.trainsIn(), t) || !s.circuit.shows && !t.leadsOutside(s) {
		return
	}
	for _, behind := range t.body {
		if behind.circuit != nil {
			t.judge.doubtful[behind.circuit.node.Name] = t
		}
	}
}

func (w *world) leadsOutside(s step) bool { return w.sectionAfter(s) == nil }
