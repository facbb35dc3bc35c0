package prove

import (
	"time"

	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/internal/prove/machine"
	"github.com/tappet-rail/tappet/internal/prove/world"
	"github.com/tappet-rail/tappet/internal/prove/zone"
	"github.com/tappet-rail/tappet/messages"
)

// tryUse runs a short train and a long one over a route, so that refusing everything is no proof.
func (p *prover) tryUse(j *job, d driver) error {
	if !j.route.HasTrack() {
		j.unusable = &Unusable{j.route.Name, j.route.Undetectable(), true}
		return nil
	}
	for _, long := range []bool{false, true} {
		trip := world.Trip{Railway: p.railway, Route: j.route, Long: long}
		d.scope = trip
		events, reason, err := d.travel(trip)
		switch {
		case err != nil:
			return err
		case reason == "":
			continue
		case j.route.Undetectable() != "":
			j.unusable = &Unusable{j.route.Name, j.route.Undetectable(), true}
			return nil
		}
		j.refusal = &Violation{Kind: UnusableRoute, Route: j.route.Name, Sentence: j.route.Name + " cannot be used: " + reason}
		outputs, err := p.tell(j.refusal, d, events)
		for _, output := range outputs {
			if reply := output.GetReply(); reply.GetVerdict() == messages.Verdict_VERDICT_REJECTED {
				reason = "it is rejected: " + plain.Findings(reply.GetFindings())
			}
		}
		j.unusable = &Unusable{j.route.Name, reason, false}
		j.refusal.Sentence = j.route.Name + " cannot be used: " + reason
		return err
	}
	return nil
}

// longestTrip, in events, ends a trip whose timers start each other for ever.
const longestTrip = 10_000

// travel makes a trip's moves, and lets time pass only when there is none. The reason is empty if
// the train reaches its goal and Tappet then holds no route.
func (d *driver) travel(trip world.Trip) (events []event, reason string, err error) {
	at, timers := moment{world: d.railway.Rest()}, zone.Zone{}
	for moves := trip.Beginnings(); len(events) < longestTrip; moves = trip.Moves(&at.world, nil) {
		if d.mustWait(&at, timers) {
			moves = nil
		}
		e, when, ok := nextEvent(moves, timers)
		if !ok {
			break
		}
		events = append(events, e)
		if accident := d.play(&at, e); d.err != nil {
			return nil, "", d.err
		} else if accident != nil {
			return events, accident.Sentence, nil
		}
		at, timers = d.now, when.Then(d.sources)
	}
	if !trip.Over(&at.world) {
		return events, trip.Where(&at.world), nil
	}
	held, err := d.machine.Routes(at.channel)
	if len(held) > 0 {
		reason = "it is not released behind its train, but stays " + held[0].State
	}
	return events, reason, err
}

func nextEvent(moves []world.Move, timers zone.Zone) (event, zone.Zone, bool) {
	if open, ok := timers.NoneDue(); ok && len(moves) > 0 {
		return event{moves[0], -1}, open, true
	}
	for _, within := range []time.Duration{Pace, machine.LongestTimer} {
		for timer := range timers.Timers() {
			if due, ok := timers.Due(timer); ok && timers.EndsWithin(timer, within) {
				return event{timer: timer}, due, true
			}
		}
	}
	return event{}, timers, false
}
