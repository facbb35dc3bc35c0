package world

import (
	"fmt"
	"slices"
)

// Accident is what must never happen.
type Accident struct {
	Kind     string
	Sentence string
}

// The kinds of accident.
const (
	HeadOn        = "head-on-collision"
	RearEnd       = "rear-collision"
	Flank         = "flank-collision"
	MovedUnder    = "point-moved-under-train"
	MovedBefore   = "point-moved-before-train"
	RunThrough    = "point-run-through"
	Unguarded     = "equipment-not-in-order"
	NeverSettling = "consents-never-settle"
)

func (p *play) fail(kind, format string, args ...string) {
	if p.accident == nil {
		words := make([]any, len(args))
		for i, arg := range args {
			words[i] = arg
		}
		p.accident = &Accident{kind, fmt.Sprintf(format, words...)}
	}
}

func (s *State) nameOf(which int) string {
	switch {
	case s.parked && which == 0:
		return "the wagon"
	case s.parked || which == 0:
		return "train 1"
	}
	return "train 2"
}

// judgeEntry is called before a train's head runs into a stretch.
func (p *play) judgeEntry(which int, into *stretch) {
	for _, n := range into.needs {
		switch b, name := p.blade(n.point), n.point.node.Name; {
		case b.moving:
			p.fail(RunThrough, "%s runs onto %s while it moves", p.nameOf(which), name)
		case b.open:
			p.fail(RunThrough, "%s runs onto %s, which does not lie tight", p.nameOf(which), name)
		case b.lies != n.position:
			p.fail(RunThrough, "%s runs through %s, which lies %s", p.nameOf(which), name, n.point.node.PositionWord(b.lies))
		}
	}
	switch kind, where := p.clash(into, &p.trains[1-which]); kind {
	case HeadOn:
		p.fail(kind, "%s and %s meet head-on at %s", p.nameOf(which), p.nameOf(1-which), where)
	case RearEnd:
		p.fail(kind, "%s runs into the rear of %s at %s", p.nameOf(which), p.nameOf(1-which), where)
	case Flank:
		p.fail(kind, "%s hits the flank of %s at %s", p.nameOf(which), p.nameOf(1-which), where)
	}
}

// clash tells how and where a vehicle on a stretch would hit a train.
func (s *State) clash(on *stretch, other *train) (kind, where string) {
	for _, part := range other.stretches() {
		switch own, theirs, ok := on.meeting(part); {
		case ok && own.in == theirs.in:
			return RearEnd, own.node.Name
		case ok && own.in == theirs.out:
			return HeadOn, own.node.Name
		case ok:
			return Flank, own.node.Name
		}
		for _, pair := range [...][2]*stretch{{on, part}, {part, on}} {
			for _, n := range pair[0].needs {
				if s.fouls(pair[1].section, n.point) {
					return Flank, n.point.node.Name
				}
			}
		}
	}
	return "", ""
}

// fouls tells whether a vehicle in a section may stand foul of a point, as the other points lie now.
func (s *State) fouls(in *section, p *point) bool {
	return slices.ContainsFunc(p.fouled, func(f fouling) bool { return f.section == in && !slices.ContainsFunc(f.protectors, s.holds) })
}

// judgeThrow is called before a point starts to move.
func (p *play) judgeThrow(moved *point) {
	over := func(s *stretch) bool { return s.runsOver(moved) }
	for which := range p.trains {
		switch t := &p.trains[which]; {
		case slices.ContainsFunc(t.stretches(), over):
			p.fail(MovedUnder, "%s moves under %s", moved.node.Name, p.nameOf(which))
		case slices.ContainsFunc(t.stretches(), func(s *stretch) bool { return p.fouls(s.section, moved) }):
			p.fail(MovedUnder, "%s moves while %s stands foul of it", moved.node.Name, p.nameOf(which))
		case p.isBoundFor(p.State, t, over):
			p.fail(MovedBefore, "%s moves in front of %s, which cannot stop", moved.node.Name, p.nameOf(which))
		}
	}
}
