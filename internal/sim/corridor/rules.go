package corridor

import "github.com/tappet-rail/tappet/engine"

// Why no deadlock arises: a siding and its main track take one train of each
// direction, so two trains can always meet there. A train may set out for a
// siding where its direction's track is spoken for only while no opposing train
// has done the same. Trains of one direction at most can therefore be stuck on
// the single line, and nothing is stuck in the way of the foremost of them.

// The first rule that applies answers, so whatever holds a train comes first.
var (
	holding  = engine.Phase{Name: "hold", Order: 1}
	meeting  = engine.Phase{Name: "meet", Order: 2}
	clearing = engine.Phase{Name: "clear", Order: 3}
)

func rulesFor(policy Policy, lookAhead int) []engine.Definition {
	rules := []engine.Definition{
		// Module one keeps following trains apart.
		engine.Define("keep-a-block-apart", "A train waits while the one in front covers the next block.", keepBlockApart),
		engine.Define("keep-a-track-for-meets", "A train waits before a siding that the one in front covers.", keepTrackForMeets),
		engine.Define("follow-one-way-only", "A train follows another to the same siding only while no opposing train does so.", followOneWayOnly),

		// Module two runs trains through between sidings.
		engine.Define("wait-for-the-stretch", "A train waits while an opposing one is in the stretch ahead.", waitForStretch),
		engine.Define("enter-the-stretch", "A train that nothing holds enters the stretch.", straightOn(beforeStretch)),
		engine.Define("run-through", "A train that nothing holds passes an intermediate signal.", straightOn(withinStretch)),

		// Module three chooses main or siding.
		engine.Define("main-is-taken", "A train takes the siding if an opposing one has the main track.", mainIsTaken),
		engine.Define("hold-the-main", "A train with no reason to take the siding stays on the main track.", straightOn(beforeSiding)),
	}
	if policy == FirstCome {
		return append(rules,
			engine.Define("take-turns", "A train does not follow another past an opposing one that waits.", takeTurns))
	}
	return append(rules,
		engine.Define("empty-takes-the-siding", "An empty train takes the siding if a loaded one is in sight.", emptyTakesSiding(lookAhead)),
		engine.Define("empty-needs-a-track", "An empty train does not follow another to the same siding.", emptyNeedsTrack),
		engine.Define("empty-gives-way", "An empty train stays off the main while a loaded one is in sight.", emptyGivesWay(lookAhead)))
}

func keepBlockApart(r *engine.Rule) {
	r.Phase(holding)
	asked := engine.When[*request](r)
	engine.Exists(r, sameWay(asked), inNextBlock(asked))
	answer(r, asked, hold)
}

func keepTrackForMeets(r *engine.Rule) {
	r.Phase(holding)
	asked := engine.When(r, beforeSiding)
	engine.Exists(r, sameWay(asked), inSiding(asked))
	answer(r, asked, hold)
}

func followOneWayOnly(r *engine.Rule) {
	r.Phase(holding)
	asked := engine.When(r, beforeStretch)
	engine.Exists(r, sameWay(asked), boundForNextSiding(asked))
	closeBehind(r, engine.When(r, onSingleLine, opposing(asked)))
	answer(r, asked, hold)
}

func waitForStretch(r *engine.Rule) {
	r.Phase(holding)
	asked := engine.When(r, beforeStretch)
	engine.Exists(r, opposing(asked), inStretch(asked))
	answer(r, asked, hold)
}

func straightOn(signal engine.Cond[*request]) func(*engine.Rule) {
	return func(r *engine.Rule) {
		r.Phase(clearing)
		answer(r, engine.When(r, signal), goStraight)
	}
}

func mainIsTaken(r *engine.Rule) {
	r.Phase(meeting)
	asked := engine.When(r, beforeSiding)
	engine.Exists(r, opposing(asked), inNextBlock(asked))
	answer(r, asked, takeSiding)
}

func emptyTakesSiding(lookAhead int) func(*engine.Rule) {
	return func(r *engine.Rule) {
		r.Phase(meeting)
		asked := engine.When(r, beforeSiding, byEmpty)
		engine.Exists(r, opposing(asked), inSight(asked, lookAhead))
		engine.Not(r, inSiding(asked))
		answer(r, asked, takeSiding)
	}
}

func emptyGivesWay(lookAhead int) func(*engine.Rule) {
	return func(r *engine.Rule) {
		r.Phase(holding)
		asked := engine.When(r, offTheMain, byEmpty)
		engine.Exists(r, opposing(asked), inSight(asked, lookAhead))
		answer(r, asked, hold)
	}
}

// An empty train stuck on the single line behind one that gives way would block the very train that it waits for.
func emptyNeedsTrack(r *engine.Rule) {
	r.Phase(holding)
	asked := engine.When(r, beforeStretch, byEmpty)
	engine.Exists(r, sameWay(asked), boundForNextSiding(asked))
	answer(r, asked, hold)
}

func takeTurns(r *engine.Rule) {
	r.Phase(holding)
	asked := engine.When(r, beforeStretch)
	engine.Exists(r, sameWay(asked), boundForNextSiding(asked))
	engine.Exists(r, atSignal, opposing(asked), atFarEnd(asked))
	answer(r, asked, hold)
}
