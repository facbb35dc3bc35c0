package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
)

func (f *fault) findPoint(suits func(*point) bool) (*point, bool) {
	return find(f, f.station.Elements, f.points, func(p *point) bool { return !p.faulty && p.node.KeyLock == nil && p.shows.IsEnd() && suits(p) })
}

func anyPoint(*point) bool { return true }

func (p *point) inUse() bool { return p.boundFor(p.cells[p.node], nil) }

// chatter is a loose contact: the blades lie still. Under a train, or often enough, it must be an alarm.
func (f *fault) chatter() {
	p, found := f.findPoint((*point).inUse)
	if !found {
		return
	}
	i, mend := f.begin(&p.device, "loses its detection for moments")
	under := f.cells[p.node][0]
	f.repeat(f.onceOrOften(), longestBob, func(blind bool) {
		p.blind = blind
		p.report()
		if c := under.circuit; blind && c != nil && c.shows && f.Now-c.freeAt > longestDelay && len(under.trains) > 0 {
			f.After(longestDelay, func() {
				if c.shows && i.open() {
					i.demand(0, []string{p.node.Name}, "moved-while-occupied", "moved-while-locked")
				}
			})
		}
	})
	mend()
}

// jamPoint stops a point halfway, when it is next thrown.
func (f *fault) jamPoint() {
	p, found := f.findPoint(anyPoint)
	if !found {
		return
	}
	p.faulty, p.jammed = true, true
	if f.Await(5*time.Minute, func() bool { return p.shows == facts.InMotion }) {
		_, mend := f.begin(&p.device, "jams")
		f.Sleep(f.Between(5*time.Second, time.Minute))
		p.jammed = false
		if f.Sleep(slowestThrow); p.shows == facts.InMotion {
			p.set(p.target)
		}
		mend()
	}
	p.faulty, p.jammed = false, false
}

// movePoint has a machine run by itself, and a technician wind it back.
func (f *fault) movePoint() {
	suits := anyPoint
	if f.Chance(0.5) {
		suits = (*point).inUse
	}
	p, found := f.findPoint(func(p *point) bool { return suits(p) && f.Now-p.grant.at > f.config.Times.Point+toBeKnown })
	if !found {
		return
	}
	i, mend := f.begin(&p.device, "moves by itself")
	before, cells := p.shows, f.cells[p.node]
	throws := p.throws + 1
	f.After(slowestThrow, func() {
		if p.throws == throws {
			i.demand(0, []string{p.node.Name}, "moved-unasked", "moved-while-locked", "moved-while-occupied", "trailed")
		}
	})
	p.drive(before.Opposite(), grant{at: f.Now})
	f.Sleep(f.Between(10*time.Second, time.Minute))
	f.Await(10*time.Minute, func() bool { return !p.inUse() && len(cells[0].trains) == 0 })
	if p.grant.words == nil {
		p.drive(before, grant{at: f.Now})
		f.Sleep(slowestThrow)
	}
	mend()
}

// loosenPoint breaks the rod between machine and blades. Only a train can show that.
func (f *fault) loosenPoint() {
	p, found := f.findPoint(anyPoint)
	if !found {
		return
	}
	p.faulty, p.loose = true, true
	if f.Await(10*time.Minute, func() bool { return p.shows == p.lies.Opposite() }) {
		var mend func()
		p.incident, mend = f.begin(&p.device, "is detected one way and lies the other")
		f.Await(4*time.Minute, func() bool { return p.incident.demanded })
		f.Sleep(time.Minute)
		f.Await(time.Hour, func() bool { return len(f.cells[p.node][0].trains) == 0 })
		mend()
	}
	p.faulty, p.loose, p.lies, p.incident = false, false, p.shows, nil
}

// takeWrongLeg demands an alarm if the train comes into a free section that the detected way does not lead to.
func (t *train) takeWrongLeg(s step) {
	p := s.point
	t.goAstray(s, byLoosePoint)
	if s.liesWrong() || s.circuit == nil || p.incident == nil || !p.shows.IsEnd() {
		return
	}
	taken := t.sectionAfter(s)
	p.lies = p.shows
	meant := t.sectionAfter(t.next(t.body[len(t.body)-2]))
	p.lies = p.shows.Opposite()
	if taken == nil || meant == nil || taken == meant || taken.shows || slices.ContainsFunc(s.circuit.trainsIn(), func(o *train) bool { return o != t }) {
		return
	}
	i := p.incident
	t.Start(func() {
		if t.Await(time.Minute, func() bool { return taken.shows || t.speed == 0 }) && slices.Contains(taken.trainsIn(), t) && p.lies != p.shows {
			i.demand(0, []string{p.node.Name}, "wrong-leg")
		}
	})
}

// sectionAfter finds the first section beyond that of a step.
func (w *world) sectionAfter(s step) *circuit {
	own := s.circuit
	for range len(w.cells) {
		if s = w.next(s); s.cell == nil {
			break
		}
		if s.circuit != nil && s.circuit != own {
			return s.circuit
		}
	}
	return nil
}
