package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
	"github.com/tappet-rail/tappet/messages"
)

// meddle is the script of all the commands that no train needs.
func (d *desk) meddle() {
	whims := []func(){d.setAny, d.setAny, d.throwAny, d.throwAny, d.throwNearTrain, d.throwNearTrain, d.changeMind, d.releaseAny, d.barAny, d.lendKey}
	for {
		d.Sleep(d.Between(time.Second, time.Minute))
		d.Start(clock.Pick(d.Dice, whims))
	}
}

func (d *desk) setAny() {
	if row, found := clock.PickWhere(d.Dice, d.table, d.mayAsk); found {
		d.set(row, d.Between(0, 20*time.Second))
	}
}

// mayAsk leaves out the line on which the neighbour has sent a train that no section shows yet.
func (d *desk) mayAsk(row *primary.Row) bool {
	return !row.Goal.Open || d.cells[row.Goal][0].guards == 0
}

func (d *desk) throwAny() {
	if node, found := clock.PickWhere(d.Dice, d.station.Elements, func(node *facts.Node) bool { return node.Kind.Moves() }); found {
		d.throw(d.points[node])
	}
}

func (d *desk) throw(p *point) {
	to := facts.Left
	if p.target == to {
		to = facts.Right
	}
	d.give(&messages.Command{Verb: messages.Verb_VERB_THROW, Element: p.node.Name, Position: p.node.PositionWord(to)})
}

// throwNearTrain keeps trying a point that a train is on, or on its way to.
func (d *desk) throwNearTrain() {
	if t, found := clock.PickWhere(d.Dice, d.trains, func(t *train) bool { return t.speed > 0 }); found {
		cells := cellsIn(t.body)
		t.look(1000, func(c *cell) { cells = append(cells, c) })
		d.pester(cells)
	}
}

func (d *desk) pester(cells []*cell) {
	c, found := clock.PickWhere(d.Dice, cells, func(c *cell) bool { return c.point != nil })
	for tries := 1 + d.IntN(5); found && tries > 0; tries-- {
		d.throw(c.point)
		d.Sleep(d.Between(0, 4*time.Second))
	}
}

// covet wants some track that shows free: it tries its points, and asks routes over it for the trains that wait.
func (d *desk) covet(cells []*cell) {
	d.pester(cells)
	suits := func(row *primary.Row) bool {
		return d.mayAsk(row) && d.runsOver(row, cells) && d.signals[row.Start].facedBy() != nil
	}
	for range 4 {
		if row, found := clock.PickWhere(d.Dice, d.table, suits); found {
			d.set(row, time.Minute)
		}
		d.Sleep(d.Between(0, 20*time.Second))
	}
}

func (d *desk) pickBooked() (*primary.Row, bool) {
	return clock.PickWhere(d.Dice, d.table, func(row *primary.Row) bool {
		b := d.bookings[row]
		return b != nil && (!b.givenUp || b.train != nil && b.train.row == row)
	})
}

// changeMind cancels a route wherever its train is, and at once wants its track for something else.
func (d *desk) changeMind() {
	row, found := d.pickBooked()
	if !found {
		return
	}
	d.onRoute(messages.Verb_VERB_CANCEL, row)
	if len(row.Conflicts) == 0 || d.Chance(0.5) {
		d.pester(d.cellsOf(row))
	} else if other := d.rows[clock.Pick(d.Dice, row.Conflicts).Name]; slices.Contains(d.table, other) && d.mayAsk(other) {
		d.set(other, 30*time.Second)
	}
}

func (d *desk) releaseAny() {
	if row, found := d.pickBooked(); found && d.Chance(0.5) && d.release(row) {
		d.pester(d.cellsOf(row))
	}
}

func (d *desk) barAny() {
	node := clock.Pick(d.Dice, d.station.Elements)
	d.bar(node)
	d.Sleep(d.Between(time.Second, 20*time.Second))
	d.unbar(node)
}
