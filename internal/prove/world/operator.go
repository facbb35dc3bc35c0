package world

import (
	"slices"

	"github.com/tappet-rail/tappet/messages"
)

// The operator may give any command. Before a confirmation they make sure of what Tappet's
// question names, and of nothing else: what it leaves out, they do not know.

func (p *play) operate(move Move) {
	asked := p.asked
	p.tell(move.line)
	accepted := p.verdict == messages.Verdict_VERDICT_ACCEPTED
	p.scope.charge(p.State, move, accepted || p.verdict == messages.Verdict_VERDICT_PENDING)
	switch {
	case move.kind == confirm && accepted && asked.isRelease:
		p.asked = question{}
		p.stopNamedTrains(asked)
	case move.kind == confirm && accepted:
		p.asked = question{}
		p.callOn(asked.route)
	case move.kind == command && accepted && move.line == move.route.set:
		p.prepare(move.route)
	case move.kind == confirm:
		p.asked = question{}
	case move.kind == command && (move.line == move.route.cancel || move.line == move.route.release):
		p.endSubsidiary(move.route)
	}
}

func (p *play) hearReply(reply *messages.Reply) {
	switch route := p.routeOf[reply.GetSubject()]; reply.GetVerdict() {
	case messages.Verdict_VERDICT_ABORTED:
		if p.asked.route == route {
			p.asked = question{}
		}
		return
	case messages.Verdict_VERDICT_PENDING:
		p.asked = question{route, reply.GetVerb() == messages.Verb_VERB_RELEASE, "\x00"}
		for _, finding := range reply.GetFindings() {
			p.asked.named += finding.GetElement() + "\x00"
		}
	}
	p.verdict = reply.GetVerdict()
}

func (q question) namesTrain(t *train) bool {
	return slices.ContainsFunc(t.stretches(), func(s *stretch) bool {
		return s.section != nil && q.names(s.section.node) || slices.ContainsFunc(s.steps, func(on step) bool { return q.names(on.node) })
	})
}

// stopNamedTrains is the call to each driver, who stands and stays before the route is released.
func (p *play) stopNamedTrains(asked question) {
	for which := range p.trains {
		if asked.namesTrain(&p.trains[which]) {
			p.halt(which)
		}
	}
}

// confirmations adds the confirmation, unless the operator finds that what the question names is unsafe.
func (r *Railway) confirmations(s *State, moves []Move) []Move {
	q := s.asked
	if q.route == nil || !q.isRelease && !r.safeToCallOn(s, q) {
		return moves
	}
	return append(moves, Move{kind: confirm, route: q.route, line: q.route.confirm})
}

func (r *Railway) safeToCallOn(s *State, q question) bool {
	for i := range s.trains {
		t := &s.trains[i]
		if isOwn := t.goal == q.route.Start; !isOwn && q.namesTrain(t) && r.nextStretch(s, t) != nil {
			return false
		}
	}
	for _, part := range q.route.way {
		if slices.ContainsFunc(part.needs, func(n need) bool {
			return q.names(n.point.node) && (!s.holds(n.setting) || s.blade(n.point).mayStart())
		}) {
			return false
		}
	}
	return slices.Contains(s.calledOn[:], nil) && !slices.ContainsFunc(q.route.guards, func(g *guard) bool { return q.names(g.node) && !s.inOrder(g) })
}

// callOn lights the subsidiary signals of a route, each until it is passed or the time is over.
func (p *play) callOn(route *Route) {
	p.endSubsidiary(route)
	i := slices.Index(p.calledOn[:], nil)
	p.calledOn[i] = route
	p.Start(firstSubsidiaryTimer+i, p.SubsidiaryTime)
	for _, at := range route.signals {
		if at.hasSubsidiary() && p.shows(at) == stop {
			p.show(at, subsidiaryFor(route))
		}
	}
}

func (p *play) endSubsidiary(route *Route) {
	i := slices.Index(p.calledOn[:], route)
	if i < 0 {
		return
	}
	p.calledOn[i] = nil
	p.Stop(firstSubsidiaryTimer + i)
	for _, at := range route.signals {
		if p.shows(at) == subsidiaryFor(route) {
			p.show(at, stop)
		}
	}
}

func (p *play) endDarkSubsidiaries() {
	for _, route := range p.calledOn {
		if route != nil && !slices.ContainsFunc(route.signals, func(at *signal) bool { return p.shows(at) == subsidiaryFor(route) }) {
			p.endSubsidiary(route)
		}
	}
}
