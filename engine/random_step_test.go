package engine_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"github.com/tappet-rail/tappet/engine"
)

// both returns the two copies of a fact that was made at some time.
func (tr *trial) both() (ours, theirs item) {
	if len(tr.world.made) == 0 {
		return nil, nil
	}
	recent := len(tr.world.made) - 1 - tr.IntN(min(len(tr.world.made), mostFacts+3))
	return tr.world.made[recent], tr.oracle.world.made[recent]
}

// step does one thing to both sides.
func (tr *trial) step() {
	s, oracle := tr.session, tr.oracle
	op := pick(tr.generator, "change", "change", "change", "change", "change", "change", "change", "batch",
		"fire", "fire", "fire", "fire", "tick", "sweep", "restore", pick(tr.generator, "shrink", "unhashable", "collect garbage"))
	tr.Log(op)
	switch op {
	case "change":
		tr.changeAFact()
		oracle.commit()
	case "batch":
		tr.must(s.Batch(func() error {
			for range 2 + tr.IntN(3) {
				tr.changeAFact()
			}
			return nil
		}))
		oracle.commit()
	case "fire":
		tr.fire(pick(tr.generator, "all", "all", "all", "first phase", "at most", "context", "listener"))
	case "tick":
		oracle.now += 1 + tr.IntN(domain)
		tr.must(s.SetClock(second(oracle.now)))
		oracle.commit()
	case "sweep":
		s.Sweep()
		s.Sweep()
	case "restore":
		tr.restore()
	case "shrink":
		tr.must(s.Shrink())
	case "unhashable":
		if err := s.Insert(&itemA{fields{X: domain}}); !errors.Is(err, engine.ErrUnhashableKey) {
			tr.Fatalf("inserting a fact with an unhashable key gave %v", err)
		}
	case "collect garbage":
		if tr.IntN(8) == 0 {
			runtime.GC()
		}
	}
}

func (tr *trial) changeAFact() {
	s, oracle := tr.session, tr.oracle
	ours, theirs := tr.both()
	link, theirLink := tr.both()
	x, y, at := tr.IntN(domain), tr.IntN(domain), pick(tr.generator, 0, oracle.now, oracle.now+1, oracle.now+3)
	op := pick(tr.generator, "insert", "insert", "insert", "modify", "modify", "retract", "again")
	live, most := slices.DeleteFunc(slices.Clone(oracle.facts), func(f item) bool { return oracle.logical[f] }), mostFacts
	if tr.logical {
		most = 2 // so that conclusions often lose their last ground
	}
	if len(live) > most {
		op, theirs = "retract", pick(tr.generator, live...)
		ours = tr.world.made[theirs.fields().ID-1]
	}
	s.Prefetch(ours, link, nil)
	tr.Log(op, show([]item{ours}))
	switch present := slices.Contains(oracle.facts, theirs); {
	case op == "insert" || ours == nil:
		tr.must(s.Insert(tr.world.make(x, y, at, link)))
		oracle.Insert(oracle.world.make(x, y, at, theirLink))
	case op == "again" && !present:
		tr.must(s.Insert(ours))
		oracle.Insert(theirs)
	case op == "modify" && present:
		property := pick(tr.generator, "", "", "x", "y", "at", "link")
		change(ours.fields(), fields{0, x, y, at, link}, property)
		change(theirs.fields(), fields{0, x, y, at, theirLink}, property)
		tr.must(s.Modify(ours, named(property)...))
		oracle.touch(theirs, property)
	case op == "retract":
		ours.fields().X, theirs.fields().X = x, x // a fact may change on its way out
		tr.must(s.Retract(ours))
		oracle.Retract(theirs)
	}
}

func (tr *trial) restore() {
	saved, err := tr.session.Snapshot()
	if err != nil {
		if tr.stopped {
			tr.Fatalf("no snapshot of a session that was stopped: %v", err)
		}
		return
	}
	now := tr.session.Now()
	if tr.IntN(2) == 0 {
		tr.open()
	} else {
		tr.must(tr.session.Reset())
	}
	tr.must(tr.session.SetClock(now))
	tr.must(tr.session.Restore(saved))
	tr.stopped = false
}

func change(f *fields, to fields, property string) {
	switch property {
	case "x":
		f.X = to.X
	case "y":
		f.Y = to.Y
	case "at":
		f.At = to.At
	case "link":
		f.Link = to.Link
	default:
		*f = fields{f.ID, to.X, to.Y, to.At, to.Link}
	}
}

// fire fires both sides, and ends that in one of the ways in which it can end.
func (tr *trial) fire(how string) {
	for _, w := range []*world{tr.world, tr.oracle.world} {
		w.budget, w.firings, w.stop = 2, nil, ""
	}
	s, lastPhase, most := tr.session, 1, 1+tr.IntN(3)
	tr.Log(how, most)
	ctx, cancel := context.WithCancel(tr.Context())
	defer cancel()
	var fired, heard int
	var err error
	switch how {
	case "at most":
		fired, err = s.FireAtMost(most)
	case "context", "listener":
		s.SetListener(&engine.Listener{Firing: func(*engine.Firing) {
			if heard++; heard == most && how == "context" {
				cancel()
			} else if heard > most {
				panic(errListener)
			}
		}})
		fired, err = s.FireContext(ctx)
		s.SetListener(nil)
	case "first phase":
		lastPhase = 0
		fallthrough
	default:
		most = math.MaxInt
		fired, err = s.FireThrough(engine.Phase{Order: lastPhase})
	}
	_, limited := errors.AsType[*engine.LimitError](err)
	if !limited && !errors.Is(err, errAction) && !errors.Is(err, errListener) && !errors.Is(err, context.Canceled) {
		tr.must(err)
	}
	if how == "listener" && most == tr.limit {
		most++ // the limit is met before the listener is
	}
	wantFired, wantLimited := tr.oracle.fire(lastPhase, most, tr.limit)
	tr.agree("firings", tr.world.firings, tr.oracle.world.firings)
	stop := tr.oracle.world.stop
	if fired != wantFired || limited != wantLimited || s.Halted() != (stop == "halt") || errors.Is(err, errAction) != (stop == "fail") {
		tr.Fatalf("the oracle fired %d, met the limit: %v, was told to %q; the engine fired %d: %v", wantFired, wantLimited, stop, fired, err)
	}
	tr.stopped = stop != "" || fired == most && how != "listener"
}

var errListener = errors.New("the listener failed")
