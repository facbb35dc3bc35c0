package impolite

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/sim/clock"
	"github.com/tappet-rail/tappet/internal/sim/lineside"
)

// fault is one injection at work. Nothing waits for it: trains run on, and the operator goes on meddling.
type fault struct {
	*world
	kind string
	near place // where it must be, if it is the second of two
	// accompany starts the second fault, if there is to be one.
	accompany func(place)
}

// faultKind is one way to go wrong. Its script gives up if the traffic offers no chance.
type faultKind struct {
	name   string
	script func(*fault)
	fits   func(*facts.Station) bool // nil if any station may do
}

const pointMoves = "point-moves"

var faultKinds = append([]faultKind{
	{"bobbing", (*fault).bob, nil},
	{"false-occupancy", (*fault).dropCircuit, nil},
	{"short-loss-of-shunt", (*fault).loseShuntBriefly, nil},
	{"loss-of-shunt", (*fault).loseShunt, nil},
	{"dead-section", (*fault).deafen, nil},
	{"lost-detection", (*fault).loseDetection, nil},
	{"point-chatter", (*fault).chatter, nil},
	{"point-stuck", (*fault).jamPoint, nil},
	{pointMoves, (*fault).movePoint, nil},
	{"point-loose", (*fault).loosenPoint, nil},
	{"signal-stuck", (*fault).stickSignal, nil},
	{"false-clear", (*fault).clearFalsely, nil},
	{"signal-dark", (*fault).darken, nil},
	{"passed-at-stop", (*fault).missSignal, nil},
	{"lost-link", (*fault).loseLink, nil},
}, equipmentFaults()...)

// FaultKinds names the faults that can be injected.
func FaultKinds() []string {
	var names []string
	for _, kind := range faultKinds {
		names = append(names, kind.name)
	}
	return names
}

// doubleChance is how often a second fault strikes at the same place.
const doubleChance = 0.15

// sabotage is the script that starts faults. They may overlap.
func (w *world) sabotage() {
	kinds := slices.DeleteFunc(slices.Clone(faultKinds), func(kind faultKind) bool {
		return !slices.Contains(w.config.Faults, kind.name) || kind.fits != nil && !kind.fits(w.station)
	})
	if len(kinds) == 0 {
		return
	}
	strike := func(f *fault) {
		kind := clock.Pick(w.Dice, kinds)
		f.world, f.kind = w, kind.name
		w.Start(func() { kind.script(f) })
	}
	for pause := w.config.FirstFault; ; pause = 0 {
		w.Sleep(cmp.Or(pause, w.Between(w.config.FaultInterval/2, w.config.FaultInterval*3/2)))
		f := &fault{}
		if w.Chance(doubleChance) {
			f.accompany = func(at place) { strike(&fault{near: at}) }
		}
		strike(f)
	}
}

// find waits until some node suits, and takes its device for the fault.
func find[D any](f *fault, nodes []*facts.Node, devices map[*facts.Node]D, suits func(D) bool) (d D, found bool) {
	patience := 3 * time.Minute
	if f.near != nil {
		patience = 10 * time.Second
	}
	var node *facts.Node
	f.Await(patience, func() bool {
		node, found = clock.PickWhere(f.Dice, nodes, func(node *facts.Node) bool {
			d, is := devices[node]
			return is && (f.near == nil || f.near[node.Name]) && suits(d)
		})
		return found
	})
	return devices[node], found
}

// begin marks a device as faulty until the returned function is called.
func (f *fault) begin(d *device, story string) (i *incident, mend func()) {
	at := f.placeOf(d.node.Name)
	d.faulty, i = true, f.judge.begin(f.kind, d.node.Name+" "+story, at)
	if f.accompany != nil {
		f.accompany(at)
	}
	return i, func() {
		d.faulty = false
		i.end()
	}
}

// repeat has something go wrong for a moment, once or several times.
func (f *fault) repeat(times int, longest time.Duration, set func(wrong bool)) {
	for ; times > 0; times-- {
		set(true)
		f.Sleep(f.Between(longest/10, longest))
		set(false)
		f.Sleep(f.Between(100*time.Millisecond, 3*time.Second))
	}
}

func (f *fault) onceOrOften() int { return clock.Pick(f.Dice, []int{1, 1, 2, 6}) }

// loseLink silences a controller or the primary, for a few messages or for long.
func (f *fault) loseLink() {
	l := clock.Pick(f.Dice, append([]*link{f.primary.link}, f.controllers...))
	if l.down {
		return
	}
	i := f.judge.begin(f.kind, "the link to "+l.source+" is lost", nil)
	l.down = true
	l.beat()
	i.demand(f.config.Times.Source, []string{l.source}, "source-silent", "sequence-gap")
	f.Sleep(clock.Pick(f.Dice, []time.Duration{time.Second, 10 * time.Second, time.Minute}))
	l.down = false
	l.beat()
	l.reportAll()
	i.end()
}

func equipmentFaults() (kinds []faultKind) {
	for _, kind := range lineside.FaultKinds {
		kinds = append(kinds, faultKind{kind.Name, func(f *fault) { f.breakEquipment(kind) }, kind.Fits})
	}
	return kinds
}

func (f *fault) breakEquipment(kind lineside.FaultKind) {
	var broken *lineside.Fault
	if f.near != nil || !f.Await(3*time.Minute, func() bool {
		broken = kind.Strike(f.lineside)
		return broken != nil
	}) {
		return
	}
	i, end := f.begin(&device{node: broken.Node}, broken.Story)
	shown := broken.Wait + f.config.Times.Grace + longestDelay
	if !f.Await(shown, func() bool { return !broken.Lasts() }) {
		i.demand(0, []string{broken.Node.Name}, broken.Alarm)
	}
	f.Sleep(f.Between(time.Second, 40*time.Second))
	broken.Mend()
	f.Sleep(30 * time.Second) // for barriers to close
	end()
}
