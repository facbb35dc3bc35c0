package main

import "github.com/tappet-rail/tappet/engine"

// manners: Miss Manners seats guests in a row so that neighbours differ in sex and share a hobby.

type stage int32

const (
	starting stage = iota
	extending
	copying
	checking
	printing
)

type (
	guest   struct{ name, sex, hobby int32 } // one fact for each hobby
	table   struct{ seats int32 }
	counter struct{ next int32 }
	party   struct{ stage stage }
	seating struct {
		id, parent, seat, guest int32 // the seat and the guest are its last
		finished                bool
	}
	place struct{ seating, guest, seat int32 }
	tried struct{ seating, guest, hobby int32 }
)

func guestName(g *guest) int32     { return g.name }
func guestHobby(g *guest) int32    { return g.hobby }
func seatingID(s *seating) int32   { return s.id }
func seatingSeat(s *seating) int32 { return s.seat }
func placeSeating(p *place) int32  { return p.seating }
func placeGuest(p *place) int32    { return p.guest }
func tableSeats(t *table) int32    { return t.seats }
func partyStage(p *party) stage    { return p.stage }
func isUnfinished(s *seating) bool { return !s.finished }

func during(r *engine.Rule, now stage) engine.Var[*party] {
	return engine.When(r, engine.Has("stage", partyStage, now))
}

func fullSeating(r *engine.Rule) engine.Var[*seating] {
	return engine.When(r, engine.Equal("to the last seat", seatingSeat, engine.When[*table](r), tableSeats))
}

func extendSeating(r *engine.Rule) {
	context := during(r, extending)
	parent := engine.When(r, engine.Test("finished", func(s *seating) bool { return s.finished }))
	last := engine.When(r, engine.Equal("its last", guestName, parent, func(s *seating) int32 { return s.guest }))
	next := engine.When(r, engine.Equal("same hobby", guestHobby, last, guestHobby),
		engine.Relate("other sex", last, func(a, b *guest) bool { return a.sex != b.sex }))
	count := engine.When[*counter](r)
	engine.Not(r, engine.Equal("there", placeSeating, parent, seatingID), engine.Equal("this guest", placeGuest, next, guestName))
	engine.Not(r, engine.Equal("there", func(t *tried) int32 { return t.seating }, parent, seatingID),
		engine.Equal("this guest", func(t *tried) int32 { return t.guest }, next, guestName),
		engine.Equal("this hobby", func(t *tried) int32 { return t.hobby }, next, guestHobby))
	r.Then(func(f *engine.Firing) {
		from, g, id := parent.Get(f), next.Get(f), count.Get(f).next
		f.Insert(&seating{id, from.id, from.seat + 1, g.name, false})
		f.Insert(&place{id, g.name, from.seat + 1})
		f.Insert(&tried{from.id, g.name, g.hobby})
		count.Modify(f).next++
		context.Modify(f).stage = copying
	})
}

var mannersRules = []engine.Definition{
	engine.Define("seat-first", "", func(r *engine.Rule) {
		context, first, count := during(r, starting), engine.When[*guest](r), engine.When[*counter](r)
		r.Then(func(f *engine.Firing) {
			id, name := count.Get(f).next, first.Get(f).name
			f.Insert(&seating{id, 0, 1, name, true})
			f.Insert(&place{id, name, 1})
			count.Modify(f).next++
			context.Modify(f).stage = extending
		})
	}),
	engine.Define("extend", "", extendSeating),
	engine.Define("copy", "", func(r *engine.Rule) {
		r.Salience(1)
		during(r, copying)
		child := engine.When(r, engine.Test("unfinished", isUnfinished))
		taken := engine.When(r, engine.Equal("of its parent", placeSeating, child, func(s *seating) int32 { return s.parent }))
		engine.Not(r, engine.Equal("there", placeSeating, child, seatingID), engine.Equal("this guest", placeGuest, taken, placeGuest))
		r.Then(func(f *engine.Firing) { f.Insert(&place{child.Get(f).id, taken.Get(f).guest, taken.Get(f).seat}) })
	}),
	engine.Define("finish-seating", "", func(r *engine.Rule) {
		context, child := during(r, copying), engine.When(r, engine.Test("unfinished", isUnfinished))
		r.Then(func(f *engine.Firing) {
			child.Modify(f).finished = true
			context.Modify(f).stage = checking
		})
	}),
	engine.Define("all-seated", "", func(r *engine.Rule) {
		r.Salience(1)
		context := during(r, checking)
		fullSeating(r)
		r.Then(func(f *engine.Firing) { context.Modify(f).stage = printing })
	}),
	engine.Define("go-on", "", func(r *engine.Rule) {
		context := during(r, checking)
		r.Then(func(f *engine.Firing) { context.Modify(f).stage = extending })
	}),
	engine.Define("print", "", func(r *engine.Rule) {
		r.Salience(1)
		during(r, printing)
		taken := engine.When(r, engine.Equal("there", placeSeating, fullSeating(r), seatingID))
		r.Then(func(f *engine.Firing) {
			engine.Env[*report](f).add(taken.Get(f).seat, taken.Get(f).guest)
			taken.Retract(f)
		})
	}),
	engine.Define("done", "", func(r *engine.Rule) { r.Then(during(r, printing).Retract) }),
}
