package impolite

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim"
)

const proceedWithoutConsent = "proceed-without-consent"

func (f *fault) findSignal(suits func(*signal) bool) (*signal, bool) {
	return find(f, f.station.Elements, f.signals, func(s *signal) bool { return !s.faulty && suits(s) })
}

// facedBy finds the train that means to stop at the signal.
func (s *signal) facedBy() *train {
	i := slices.IndexFunc(s.trains, func(t *train) bool {
		return !t.halted && !t.parked && !t.wrecked && t.look(1000, nil).signal == s
	})
	if i < 0 {
		return nil
	}
	return s.trains[i]
}

// stickSignal keeps a signal at proceed behind the train that it was cleared for.
func (f *fault) stickSignal() {
	s, found := f.findSignal(func(s *signal) bool {
		return s.permits() && s.aspect == facts.Proceed && s.boundFor(s.cells[s.node], nil)
	})
	if !found {
		return
	}
	s.faulty, s.stuck = true, true
	if f.Await(3*time.Minute, func() bool { return s.ordered == facts.Stop }) {
		i, mend := f.begin(&s.device, "sticks at proceed")
		lasts := f.Between(time.Second, 40*time.Second)
		shown := f.config.Times.Grace + longestDelay + slowestLamp
		if !f.Await(shown, func() bool { return s.ordered != facts.Stop }) {
			i.demand(0, []string{s.node.Name}, proceedWithoutConsent)
			f.Sleep(shown)
		}
		f.Sleep(lasts)
		mend()
	}
	s.faulty, s.stuck = false, false
	s.order(s.ordered)
}

// clearFalsely lights proceed for a moment, for long, or nearly all the time.
func (f *fault) clearFalsely() {
	faced := f.Chance(0.5)
	s, found := f.findSignal(func(s *signal) bool {
		return s.ordered == facts.Stop && s.aspect == facts.Stop && f.Now-s.takenUntil > time.Minute && (!faced || s.facedBy() != nil) &&
			!slices.ContainsFunc(f.from[s.node], f.desk.isBooked)
	})
	if !found {
		return
	}
	i, mend := f.begin(&s.device, "clears by itself")
	s.stuck, s.row, s.grant, s.incident = true, nil, grant{at: f.Now, asked: f.Now}, i
	flashes, lit := 1, f.Between(200*time.Millisecond, 8*time.Second)
	if f.Chance(0.4) {
		flashes, lit = 8, f.config.Times.Grace*3/4
	}
	for range flashes {
		s.light(facts.Proceed)
		f.Sleep(lit)
		s.light(facts.Stop)
		f.Sleep(200 * time.Millisecond)
	}
	if time.Duration(flashes)*lit > f.config.Times.Grace+longestDelay && s.row == nil {
		i.demand(0, []string{s.node.Name}, proceedWithoutConsent)
	}
	s.stuck, s.incident = false, nil
	s.order(s.ordered)
	mend()
}

// takeFalseClear lets the train run until the driver has the word to stop.
func (t *train) takeFalseClear(s *signal) {
	t.excuseFor(byFalseClear, 0)
	t.overrun = t.Uniform(20, 300)
	t.deviate(t.name + " takes the false clear of " + s.node.Name)
	if s.incident != nil {
		t.demandOnEntry(s.incident, s)
	}
}

func (f *fault) darken() {
	s, found := f.findSignal(func(s *signal) bool { return s.aspect == facts.Stop })
	if !found {
		return
	}
	_, mend := f.begin(&s.device, "goes dark")
	s.darkSince = f.Now
	s.report()
	f.Sleep(f.Between(10*time.Second, 5*time.Minute))
	s.darkSince = 0
	s.report()
	mend()
}

// missSignal has a driver brake too late, or start against the signal and go on for some way.
func (f *fault) missSignal() {
	s, found := f.findSignal(func(s *signal) bool { return s.ordered == facts.Stop && s.facedBy() != nil })
	if !found {
		return
	}
	t := s.facedBy()
	if !f.Await(2*time.Minute, func() bool { return s.facedBy() != t || t.look(50, nil).signal == s }) || s.facedBy() != t {
		return
	}
	if t.misses, t.overrun = s, 0; t.speed == 0 || f.Chance(0.3) {
		t.overrun = f.Uniform(10, 400)
	}
	if f.accompany != nil {
		f.accompany(t.surroundings())
	}
}

// passAtStop is by the driver's fault, or because the signal dropped too late for him to stop.
// In that case Tappet must still keep the way ahead for him.
func (t *train) passAtStop(s *signal) {
	story := t.name + " cannot stop at " + s.node.Name
	switch {
	case s == t.misses:
		t.excuseFor(byDriver, 0)
		t.deviate(t.name + " passes " + s.node.Name + " at stop")
		t.incident.kind, t.incident.sliding = "passed-at-stop", t.overrun == 0
		t.announce(sim.Fault, t.incident.story)
		if s.aspect == facts.Stop && s.ordered == facts.Stop && t.Now-s.changedAt > toBeKnown && !slices.ContainsFunc(t.from[s.node], t.desk.isCalled) {
			t.demandOnEntry(t.incident, s, "passed-at-stop")
		}
		t.misses, t.halted = nil, t.overrun == 0
		return
	case t.halted || t.overrun > 0:
		t.renewExcuse()
	case s.darkSince > 0 && (t.row == nil || t.grant.at < s.darkSince+toBeKnown):
		t.excuseFor(byDarkSignal, 0)
	case s.darkSince == 0 && s.row == nil:
		t.excuseFor(byFalseClear, 0)
	case s.darkSince == 0:
		t.row, t.grant = s.row, s.grant
		t.desk.noteEntry(s.row, t)
	}
	t.halted = true
	t.tell("%s", story)
	t.deviate(story)
}

// demandOnEntry wants an alarm for a signal once the train, which was seen in front of it, shows in the free section behind.
func (t *train) demandOnEntry(i *incident, s *signal, kinds ...string) {
	behind, front := t.sectionAfter(t.head()), t.head().circuit
	if behind == nil || front == nil || !front.shows || behind.shows || t.Now-behind.freeAt < toBeKnown {
		return
	}
	grant := s.grant.at
	t.Start(func() {
		t.Await(time.Minute, func() bool { return behind.shows || t.speed == 0 })
		if slices.Contains(behind.trainsIn(), t) && s.grant.at == grant && !t.couldHaveComeInto(behind, front) {
			i.demand(0, []string{s.node.Name}, kinds...)
		}
	})
}

// couldHaveComeInto tells a section with another way in, by which other vehicles could have come at that moment.
func (t *train) couldHaveComeInto(c, front *circuit) bool {
	for _, own := range c.cells {
		for _, in := range own.node.Kind.Ports() {
			for _, way := range own.node.Kind.Passages(in) {
				if out := (step{own, in, way.Out, way.Position}); !out.liesWrong() && t.leadsToVehicles(out, front) {
					return true
				}
			}
		}
	}
	return false
}

func (t *train) leadsToVehicles(out step, front *circuit) bool {
	s, unseen := t.next(out), 0.0
	for steps := 0; s.cell != nil && s.circuit == nil && steps < len(t.cells); s, steps = t.next(s), steps+1 {
		if s.signal != nil && s.in == facts.Back && !s.signal.aspect.Permits() {
			return false
		}
		if unseen += s.length; unseen >= shortestEngine && !s.node.Open {
			return true
		}
	}
	return s.cell != nil && s.circuit != nil && s.circuit != out.circuit && s.circuit != front && s.circuit.shows
}

// deviate makes an incident of the train's way, until it stands.
func (t *train) deviate(story string) {
	i := t.judge.begin("", story, t.surroundings())
	if t.incident = i; t.head().cell != nil {
		i.place.addAround(t.world, t.head().cell)
	}
	t.Start(func() {
		t.Await(10*time.Minute, func() bool { return t.speed == 0 })
		t.renewExcuse()
		i.end()
	})
}

// renewExcuse lets an excuse last for as long as the train is out of control.
func (t *train) renewExcuse() {
	if t.incident != nil && t.incident.open() && t.excuse.until >= t.incident.from {
		t.excuseFor(t.excuse.cause, 0)
	}
}
