package impolite

import (
	"slices"
	"time"
)

const (
	// longestBob is how long a track circuit bobs, unless Config.Bob says that it may for less.
	longestBob = time.Second
	// A vehicle that is out of sight for less than this may only be between two reports.
	clearlyGone = 4 * time.Second
	watchCycle  = 200 * time.Millisecond
)

func (f *fault) findCircuit(suits func(*circuit) bool) (*circuit, bool) {
	return find(f, f.station.Sections, f.circuits, func(c *circuit) bool { return !c.faulty && suits(c) })
}

func (c *circuit) isEmpty() bool { return c.vehicles == 0 }

func (c *circuit) isOccupied() bool { return c.vehicles > 0 }

// awaitsTrain tells an empty section that a train is bound for.
func (c *circuit) awaitsTrain() bool { return c.isEmpty() && c.boundFor(c.cells, nil) }

func (f *fault) findEmpty() (*circuit, bool) {
	if f.Chance(0.6) {
		return f.findCircuit((*circuit).awaitsTrain)
	}
	return f.findCircuit((*circuit).isEmpty)
}

func (c *circuit) setDropped(dropped bool) {
	c.dropped = dropped
	c.update()
}

func (c *circuit) setDeaf(deaf bool) {
	c.deaf = deaf
	c.update()
}

func (f *fault) bob() {
	if c, found := f.findEmpty(); found {
		_, mend := f.begin(&c.device, "bobs")
		f.repeat(f.onceOrOften(), longestBob, c.setDropped)
		mend()
	}
}

func (f *fault) dropCircuit() {
	if c, found := f.findEmpty(); found {
		_, mend := f.begin(&c.device, "shows occupied with no train")
		c.setDropped(true)
		f.Sleep(f.Between(5*time.Second, 4*time.Minute))
		c.setDropped(false)
		mend()
	}
}

func (f *fault) loseDetection() {
	if c, found := f.findCircuit(func(c *circuit) bool { return c.isOccupied() || c.awaitsTrain() }); found {
		_, mend := f.begin(&c.device, "reports neither free nor occupied")
		c.stale = true
		c.report()
		f.Sleep(f.Between(time.Second, time.Minute))
		c.stale = false
		c.report()
		mend()
	}
}

// loseShuntBriefly is short enough to be ridden out, if Tappet has been told how long a track circuit may bob.
func (f *fault) loseShuntBriefly() {
	c, found := f.findCircuit((*circuit).isOccupied)
	if !found {
		return
	}
	_, mend := f.begin(&c.device, "loses its train for a moment")
	f.Start(func() { f.desk.covet(c.cells) })
	f.repeat(f.onceOrOften(), longestBob, func(lost bool) {
		if c.setDeaf(lost); lost && f.config.Bob < longestBob+longestDelay {
			c.excuseLeavers(longestBob)
		}
	})
	mend()
}

func (f *fault) loseShunt() {
	if c, found := f.findCircuit((*circuit).isOccupied); found {
		f.hide(c, "loses its train")
	}
}

func (f *fault) deafen() {
	if c, found := f.findCircuit((*circuit).awaitsTrain); found {
		f.hide(c, "does not see the train that comes")
	}
}

// hide demands an alarm as soon as the reports allow no other story than that a train has vanished.
func (f *fault) hide(c *circuit, story string) {
	i, mend := f.begin(&c.device, story)
	end := f.Now + f.Between(10*time.Second, 3*time.Minute)
	c.setDeaf(true)
	c.excuseLeavers(end - f.Now)
	f.Start(func() { f.desk.covet(c.cells) })
	hiddenSince, lastSeen := map[*train]time.Duration{}, map[*train]string{}
	for ; f.Now < end; f.Sleep(watchCycle) {
		for _, t := range c.trainsIn() {
			switch {
			case t.seen():
				hiddenSince[t], lastSeen[t] = f.Now, t.shownBy()
			case t.couldHaveLeft():
				t.excuseFor(byHiddenTrain, end-f.Now)
			case hiddenSince[t] == 0:
				hiddenSince[t] = f.Now
			case f.Now-hiddenSince[t] > clearlyGone+f.config.Bob && t.excuse.until < f.Now:
				names := []string{lastSeen[t], c.node.Name}
				i.demand(0, slices.DeleteFunc(names, func(name string) bool { return name == "" }), "train-vanished")
			}
		}
	}
	c.setDeaf(false)
	mend()
}

func (c *circuit) trainsIn() (trains []*train) {
	for _, cell := range c.cells {
		trains = append(trains, cell.trains...)
	}
	return trains
}

func (t *train) shownBy() string {
	return t.body[slices.IndexFunc(t.body, func(s step) bool { return s.circuit != nil && s.circuit.shows })].circuit.node.Name
}

// excuseLeavers is for the moment in which a section stops showing its vehicles.
// No one can tell that from a tail that has gone on, or from vehicles that have run into the track next door.
func (c *circuit) excuseLeavers(lasts time.Duration) {
	for _, t := range c.trainsIn() {
		rearmost := slices.IndexFunc(t.body, func(s step) bool { return s.circuit != nil })
		if t.seen() && t.body[rearmost].circuit == c || !t.seen() && t.couldHaveLeft() {
			t.excuseFor(byHiddenTrain, lasts)
		}
	}
}

// couldHaveLeft tells that a train out of sight has a way, past no signal at stop,
// into a section that shows occupied or over the edge of detection.
func (t *train) couldHaveLeft() bool {
	if t.body[0].node.Open || t.head().node.Open {
		return true
	}
	for _, s := range []step{t.head(), t.body[0].reversed()} {
		for unseen, steps := 0.0, 0; steps < len(t.cells); steps++ {
			if s = t.next(s); s.cell == nil || s.liesWrong() || s.facesSignal() && !s.signal.aspect.Permits() {
				break
			}
			if s.circuit == nil {
				unseen += s.length
			}
			if unseen >= shortestEngine || s.circuit != nil && s.circuit.shows {
				return true
			}
			if s.circuit != nil && !s.circuit.deaf {
				break
			}
		}
	}
	return false
}
