package lineside

import (
	"slices"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// Refine adds to a proceed aspect its colour and speed.
func (l *Lineside) Refine(signal *facts.Node, bits *messages.AspectBits) *messages.AspectBits {
	var shows facts.Indication
	if bits.GetProceed() {
		shows = l.Indication(signal)
	}
	l.promised[signal] = shows
	bits.Yellow, bits.DoubleYellow, bits.Green = shows.Colour == facts.Yellow, shows.Colour == facts.DoubleYellow, shows.Colour == facts.Green
	if shows.Speed != 0 {
		speed := uint32(shows.Speed)
		bits.Speed = &speed
	}
	return bits
}

// Indication is what a signal says beyond "go", if it shows proceed.
func (l *Lineside) Indication(signal *facts.Node) facts.Indication {
	if lie, lying := l.lies[signal]; lying {
		return lie
	}
	if signal.Kind == facts.KindDistantSignal {
		if announced := signal.Equipment.Signals; len(announced) > 0 && !slices.ContainsFunc(announced, l.holds) {
			return facts.Indication{Colour: facts.Green}
		}
		return facts.Indication{Colour: facts.Yellow}
	}
	_, route := l.railway.Showing(signal)
	if route == nil || route.Start != signal {
		return facts.Indication{}
	}
	shows := facts.Indication{Speed: route.Speed}
	if route.Overlap != nil {
		shows.Speed = shows.Speed.Lower(route.Overlap.Speed)
	}
	switch next := route.Goal; {
	case signal.Aspects <= 2:
	case !next.Kind.IsSignal() || l.holds(next):
		shows.Colour = facts.Yellow
	case signal.Aspects == 4 && l.promised[next].Colour <= facts.Yellow:
		shows.Colour = facts.DoubleYellow
	default:
		shows.Colour = facts.Green
	}
	return shows
}

func (l *Lineside) holds(signal *facts.Node) bool {
	aspect, _ := l.railway.Showing(signal)
	return aspect != facts.Proceed
}

// FollowSignals brings the promises up to date, after a signal has changed.
func (l *Lineside) FollowSignals() {
	for range 2 { // a double yellow rests on the yellow in front of it
		for _, signal := range l.signals {
			if (l.byNode[signal] != nil || !l.holds(signal)) && l.Indication(signal) != l.promised[signal] {
				l.restate(signal)
			}
		}
	}
}

func (l *Lineside) restate(signal *facts.Node) {
	if d := l.byNode[signal]; d != nil {
		l.Report(d)
	} else {
		l.railway.Restate(signal)
	}
}

func (l *Lineside) exaggeration(signal *facts.Node) facts.Indication {
	const tooFast = 40
	shows := l.promised[signal]
	_, route := l.railway.Showing(signal)
	switch _, lying := l.lies[signal]; {
	case lying:
	case signal.Kind == facts.KindDistantSignal && len(signal.Equipment.Signals) == 1 && l.isAtRest(signal.Equipment.Signals[0]),
		shows.Colour == facts.Yellow && route != nil && l.isAtRest(route.Goal):
		shows.Colour = facts.Green
		return shows
	case shows.Speed != 0 && shows.Speed == route.Speed:
		shows.Speed += tooFast
		return shows
	}
	return facts.Indication{}
}

func (l *Lineside) isAtRest(signal *facts.Node) bool {
	aspect, _ := l.railway.Showing(signal)
	return aspect == facts.Stop
}

// overstates tells a signal that promises more than it should at this moment.
func (l *Lineside) overstates(signal *facts.Node) bool {
	lie, lying := l.lies[signal]
	if !lying || l.byNode[signal] == nil && l.holds(signal) {
		return false
	}
	delete(l.lies, signal)
	honest := l.Indication(signal)
	l.lies[signal] = lie
	return lie.Colour == facts.Green && honest.Colour == facts.Yellow || honest.Speed != 0 && lie.Speed > honest.Speed
}
