package world

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Surroundings are Tappet, and a clock for the world's own timers.
type Surroundings interface {
	Tell(line *Line) []*messages.Output
	Start(timer int, length time.Duration)
	Stop(timer int)
}

// play is one move under way, with all that follows from it at once.
type play struct {
	*Railway
	*State
	Surroundings
	scope Scope

	reports  []*Line // that signals have yet to make
	verdict  messages.Verdict
	accident *Accident
}

// Play makes a move, and changes the state.
func (r *Railway) Play(scope Scope, s *State, move Move, around Surroundings) *Accident {
	p := play{Railway: r, State: s, Surroundings: around, scope: scope}
	before := *s
	p.make(move)
	p.detect(&before)
	return p.settle()
}

// Hear has the world take what Tappet has said because one of its own timers ran out.
func (r *Railway) Hear(scope Scope, s *State, outputs []*messages.Output, around Surroundings) *Accident {
	p := play{Railway: r, State: s, Surroundings: around, scope: scope}
	p.hear(outputs)
	return p.settle()
}

func (p *play) make(move Move) {
	switch t := &p.trains[move.train]; move.kind {
	case begin:
		p.lay(move.laid)
		if p.parked = move.stretch != nil; p.parked {
			*t = train{body: [longestTrain]*stretch{move.stretch}, size: 1, halted: true}
		}
	case appear:
		*t = train{body: [longestTrain]*stretch{move.stretch}, size: 1, goal: move.route.Start, fresh: true}
	case advance:
		p.advance(move.train)
	case moveUp:
		t.size--
		t.body[t.size] = nil
	case leave:
		p.sendOut(t)
		p.halt(move.train)
		*t = train{gone: true}
		p.scope.charge(p.State, move, false)
	case turn:
		p.halt(move.train)
		*t = train{body: [longestTrain]*stretch{t.head().reverse}, size: 1, goal: move.route.Start, fresh: true}
		p.scope.charge(p.State, move, true)
	case startPoint:
		p.startPoint(move.point)
	case arrive, regainDetection:
		p.layPoint(setting{move.point, p.blade(move.point).lies})
	case loseDetection:
		p.loseDetection(move)
	case lapseGuard:
		p.lapse(move)
	case restoreGuard:
		p.restore(move.guard)
	case failSection:
		p.fault = fault{move.section, !p.hasTrainIn(move.section), true}
	case mendSection:
		p.fault = fault{spent: true}
	case runOut:
		p.runOut(move.timer)
	default:
		p.operate(move)
	}
}

func (p *play) runOut(timer int) {
	if timer < firstSubsidiaryTimer {
		p.comeToStand(timer/brakesPerTrain, timer%brakesPerTrain)
	} else {
		p.endSubsidiary(p.calledOn[timer-firstSubsidiaryTimer])
	}
}

// detect reports the sections that have changed, the occupied ones first.
func (p *play) detect(before *State) {
	if f := p.fault; f.section != nil && !f.occupied && !p.hasTrainIn(f.section) {
		p.fault = fault{spent: true} // the vehicle that it did not see has left
	}
	var room [4*longestTrain + 2]*section
	changed := room[:0]
	note := func(in *section) {
		if in != nil && p.reportsOccupied(in) != before.reportsOccupied(in) && !slices.Contains(changed, in) {
			changed = append(changed, in)
		}
	}
	for _, s := range [...]*State{p.State, before} {
		note(s.fault.section)
		for i := range s.trains {
			for _, part := range s.trains[i].stretches() {
				note(part.section)
			}
		}
	}
	for _, in := range changed {
		if p.reportsOccupied(in) {
			p.tell(in.occupied)
		} else {
			p.tell(in.free)
		}
	}
}

func (p *play) tell(line *Line) { p.hear(p.Tell(line)) }

// hear is the primary, which does nothing but what Tappet consents to.
func (p *play) hear(outputs []*messages.Output) {
	for _, output := range outputs {
		switch body := output.GetBody().(type) {
		case *messages.Output_Consent:
			if at := p.signalOf[body.Consent.GetElement()]; at != nil {
				p.show(at, proceedFor(p.routeOf[body.Consent.GetRoute()]))
			} else if point := p.pointOf[body.Consent.GetElement()]; point != nil {
				p.consent(point, point.node.ParsePosition(body.Consent.GetPermits()))
			}
		case *messages.Output_Withdrawal:
			if at := p.signalOf[body.Withdrawal.GetElement()]; at != nil {
				p.show(at, stop)
			} else if point := p.pointOf[body.Withdrawal.GetElement()]; point != nil {
				p.consent(point, facts.PositionUndefined)
			}
		case *messages.Output_Reply:
			p.hearReply(body.Reply)
		}
	}
}

func (p *play) show(at *signal, shown aspect) {
	if p.shows(at) == shown {
		return
	}
	p.shown = p.shown.with(at.number, shown)
	if !at.virtual() {
		p.reports = append(p.reports, at.report[p.lamps(shown)])
	}
}

func (p *play) consent(to *point, position facts.Position) {
	b := p.blade(to)
	b.consent = position
	p.setBlade(to, b)
}

// settle lets signals report, drivers look, and quick points move, until nothing more follows.
func (p *play) settle() *Accident {
	for rounds := 0; p.accident == nil; rounds++ {
		if rounds > 100+4*(len(p.points)+len(p.signals)) {
			p.fail(NeverSettling, "Tappet's consents come and go without end")
		}
		if len(p.reports) > 0 {
			line := p.reports[0]
			p.reports = p.reports[1:]
			p.tell(line)
			continue
		}
		p.watchSignals(0)
		p.watchSignals(1)
		i := slices.IndexFunc(p.points, func(point *point) bool { return p.blade(point).mayStart() && !p.scope.slow(p.State, point) })
		if i < 0 {
			p.endDarkSubsidiaries()
			break
		}
		point := p.points[i]
		if p.startPoint(point); p.accident == nil {
			p.layPoint(setting{point, p.blade(point).lies})
		}
	}
	return p.accident
}

func (p *play) startPoint(moved *point) {
	p.judgeThrow(moved)
	b := p.blade(moved)
	p.setBlade(moved, blade{lies: b.consent, consent: b.consent, moving: true})
	if !b.moving && !b.undetected {
		p.tell(moved.report[facts.InMotion])
	}
}

func (p *play) layPoint(to setting) {
	p.setBlade(to.point, blade{lies: to.position, consent: p.blade(to.point).consent})
	p.tell(to.point.report[to.position])
}

func (p *play) lay(settings []setting) {
	for _, to := range settings {
		if !p.holds(to) {
			p.layPoint(to)
		}
	}
}

// loseDetection also opens the point, unless a train is past saving from that.
func (p *play) loseDetection(move Move) {
	b := p.blade(move.point)
	b.undetected, b.open = true, !p.concerns(p.State, func(s *stretch) bool { return s.runsOver(move.point) })
	p.setBlade(move.point, b)
	p.scope.charge(p.State, move, true)
	p.tell(move.point.report[facts.InMotion])
}
