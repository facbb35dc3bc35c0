package sim

import (
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/primary"
)

const (
	shortestDwell = 5 * time.Second
	reactionTime  = time.Second // from a signal's clearing to the first movement past it
	longestDwell  = 40 * time.Second
	// A train that gets no further for this long, beside the overlap time, tries the other way.
	shortestPatience = time.Minute
	longestPatience  = 3 * time.Minute
	// After so many tries that led to no route, it is in a deadlock.
	triesInVain = 10
	// A train that has not found a way out after so many more routes is stabled.
	extraCalls = 12
)

// journey is a train's script, from its first piece of track to its last.
func (t *train) journey() {
	for {
		t.drive()
		next := t.layout.runAfter(t.head())
		switch {
		case next.leaves() && len(next.pieces) == 0:
			t.runOff(next.end.Node)
			t.report.Left++
			t.finish("%s leaves at %s", t.name, next.end.Node.Name)
			return
		case t.done(next):
			t.report.Stabled++
			t.withdraw("%s ends its journey at %s")
			return
		case t.tries > triesInVain:
			t.report.Deadlocks++
			t.withdraw("%s can get no further, and is taken away at %s")
			return
		default:
			t.tries++
			t.findWay(next)
		}
	}
}

// done tells a train that has nowhere to go, or has made its calls where no way leads out.
func (t *train) done(next run) bool {
	back := t.layout.runAfter(t.body[0].reversed())
	cornered := !t.leadsOn(next) && !t.leadsOn(back)
	noWayOut := t.stepsOut(next) == unreachable && t.stepsOut(back) == unreachable
	return cornered || t.tries == 0 && (t.calls <= 0 && noWayOut || t.calls <= -extraCalls && !next.leaves())
}

// findWay waits for a route or a run, in either direction, for one spell.
func (t *train) findWay(next run) {
	if next.signal() == nil || len(next.pieces) > 0 {
		if t.leadsOn(next) && t.claimRun(next) {
			return
		}
	}
	t.Sleep(t.Between(shortestDwell, longestDwell))
	back := t.layout.runAfter(t.body[0].reversed())
	wantsBack := !t.leadsOn(next) || t.calls > 0 && t.Chance(0.15) || t.calls <= 0 && t.stepsOut(back) < t.stepsOut(next)
	goBack := func() bool { return t.leadsOn(back) && t.reverse(back) }
	goOn := func() bool {
		if next.signal() != nil && len(next.pieces) == 0 {
			return t.askForRoute(next.signal())
		}
		return t.leadsOn(next) && t.claimRun(next)
	}
	first, second := goOn, goBack
	if wantsBack {
		first, second = goBack, goOn
	}
	if !t.Await(t.Between(shortestPatience, longestPatience)+t.times.Overlap, first) {
		second()
	}
}

func (t *train) claimRun(next run) bool {
	sections := sectionsOf(next.pieces)
	if t.desk.busy || t.desk.closed || !t.open(t, sections...) {
		return false
	}
	for _, section := range sections {
		if t.field.free(section) {
			t.promised[section] = t
		}
	}
	t.ahead = next.pieces
	return true
}

func (t *train) reverse(back run) bool {
	if !t.atRest() || !t.open(t, sectionsOf(back.pieces)...) {
		return false
	}
	if t.releaseUsed(); !t.claimRun(back) {
		return false
	}
	t.turn()
	// When it shows in the last section of the line, that could as well be the next train coming in.
	if sections := sectionsOf(slices.Concat(t.body, back.pieces)); back.leaves() && len(sections) > 1 {
		t.judge.doubtful[sections[len(sections)-2].Name] = sections[len(sections)-2]
	}
	return true
}

// drive runs as far as the train has a way, or until a signal does not clear.
func (t *train) drive() {
	for t.roll(); len(t.ahead) > 0; t.roll() {
		next := t.ahead[0]
		if (next.holdsTrains() || t.startsAt(next.Node) && next.In == facts.Front) && !t.passSignal(next.Node) {
			t.giveUpRoutes()
			return
		}
		t.Await(clock.Forever, func() bool { return t.roadsClosed(2*time.Second, next) })
		t.ahead = t.ahead[1:]
		t.take(next)
		if t.exit != nil && next.section == t.exit.Sections[len(t.exit.Sections)-1] {
			t.line, t.exit = t.lineside.Enter(t.lineside.Of(t.exit.Block)), nil
		}
	}
}

func (t *train) startsAt(signal *facts.Node) bool {
	return len(t.routes) > 0 && t.routes[0].Start == signal
}

func (t *train) passSignal(signal *facts.Node) bool {
	cleared := func() bool {
		if !signal.Kind.IsSignal() { // it has no lamps, so the driver gets the word
			return t.mayMove() && t.primary.Clear(t.routes[0])
		}
		return t.mayMove() && t.field.devices[signal].aspect.Permits() && t.Now-t.field.devices[signal].changedAt >= reactionTime
	}
	if !t.Await(t.Between(shortestPatience, longestPatience), cleared) {
		return false
	}
	if t.startsAt(signal) {
		row := t.routes[0]
		t.used = append(slices.DeleteFunc(t.used, t.isUnset), row)
		t.routes, t.shunting, t.tries = t.routes[1:], row.Shunting, 0
		t.report.Routes++
		t.line.Leave(t.Between(10*time.Second, 30*time.Second))
		t.exit = row
		t.tell("%s passes %s on route %s", t.name, signal.Name, row.Name)
	}
	return true
}

func (t *train) isUnset(row *primary.Row) bool { return t.primary.State(row) == primary.Unset }

// giveUpRoutes cancels what lies ahead, and releases a route in which the train is held up.
func (t *train) giveUpRoutes() {
	signal := t.ahead[0].Node
	t.tell("%s waits in vain at %s", t.name, signal.Name)
	midway := !t.startsAt(signal)
	for _, row := range slices.Backward(t.routes) {
		t.desk.cancel(row)
	}
	t.ahead, t.routes = nil, nil
	if midway {
		t.releaseUsed()
	}
}

func (t *train) isIn(row *primary.Row) bool {
	return t.owners[row] == t && t.primary.State(row) == primary.Entered
}

// atRest tells that the train's routes have seen it arrive, or never will.
func (t *train) atRest() bool {
	return !slices.ContainsFunc(t.used, t.isIn) || t.Now > t.movedAt+t.times.Approach+t.settleTime()
}

func (t *train) releaseUsed() {
	for _, row := range t.used {
		if t.isIn(row) {
			t.desk.release(row)
		}
	}
}

func (t *train) withdraw(format string) {
	t.Sleep(t.Between(shortestDwell, longestDwell))
	t.Await(clock.Forever, t.atRest)
	t.releaseUsed()
	t.desk.take()
	t.desk.takeAway(t.body)
	t.desk.leave()
	t.finish(format, t.name, t.place())
}

func (t *train) place() string {
	if sections := sectionsOf(t.body); len(sections) > 0 {
		return sections[len(sections)-1].Name
	}
	return "the edge of the station"
}

func (t *train) finish(format string, names ...any) {
	t.tell(format, names...)
	t.trains = slices.DeleteFunc(t.trains, func(other *train) bool { return other == t })
	t.body = nil
	t.line.Leave(t.Between(5*time.Second, time.Minute))
	t.Sleep(t.times.Approach + t.settleTime())
	t.releaseUsed() // a route of one section may not have seen it go
}
