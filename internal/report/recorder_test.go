package report

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/internal/maps"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/rules"
)

var (
	places = flag.Int("places", 25, "at how many random places each kind of fault is seeded")
	whole  = flag.Bool("whole", false, "play all the days around each seeded fault, and not only its two hours")
)

// These tests read a real recorder's CSV, and seed faults into its rows.

const recorderTime = "2006-01-02T15:04:05.000"

type row struct {
	element, relay string
	time           time.Time
	up             bool
}

// realLine is the recording in the order of time, and the order of its line.
type realLine struct {
	station  *facts.Station
	relays   *maps.Map
	path     string
	rows     []row
	sections []string
	signalOf map[string]string // the signal that a section lies behind, if it is the first
}

func loadRealLine(t *testing.T) *realLine {
	t.Helper()
	folder := filepath.Join(cmp.Or(os.Getenv("TAPPET_STATIONS"), "$TAPPET_STATIONS"), "..", "recordings", "recorder")
	l := &realLine{path: filepath.Join(folder, "days-01-11.csv"), relays: must(maps.Load("../../examples/maps/relay-recorder.yaml")), signalOf: map[string]string{}}
	text, err := os.ReadFile(l.path)
	need(t, err)
	l.station = must(station.Load(filepath.Join(folder, "line.yaml")))
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(strings.TrimSpace(line), ",")
		element, relay, _ := strings.Cut(cells[0], " ")
		l.rows = append(l.rows, row{element, relay, must(time.Parse(recorderTime, cells[1])), cells[2] == "DN to UP"})
	}
	slices.SortStableFunc(l.rows, func(a, b row) int { return a.time.Compare(b.time) })
	for at := l.station.NodesByName()["West"].Beyond(facts.Joint); at.Node.Kind != facts.KindTrackEnd; {
		if at.Node.Kind.IsSignal() {
			l.signalOf[at.Node.Beyond(facts.Back).Node.Name] = at.Node.Name
		} else if len(at.Node.Sections) > 0 {
			l.sections = append(l.sections, at.Node.Name)
		}
		at = at.Node.Beyond(at.Node.Kind.Passages(at.Port)[0].Out)
	}
	return l
}

func (l *realLine) report(rows []row, pictures bool) *Report {
	var text strings.Builder
	text.WriteString("asset,dt,transition\n")
	for _, r := range rows {
		fmt.Fprintf(&text, "%s %s,%s,%s\n", r.element, r.relay, r.time.Format(recorderTime), map[bool]string{true: "DN to UP", false: "UP to DN"}[r.up])
	}
	recording := must(maps.Open(strings.NewReader(text.String()), l.relays, maps.Options{Station: l.station}))
	return reportOn(l.station, rules.Config{Follow: true}, recording.Reader, pictures)
}

// next is the first row after i of a relay, or -1.
func (l *realLine) next(i int, element, relay string) int {
	if n := slices.IndexFunc(l.rows[i+1:], func(r row) bool { return r.element == element && r.relay == relay }); n >= 0 {
		return i + 1 + n
	}
	return -1
}

// last is the last row of a relay up to i; the zero row if there is none.
func (l *realLine) last(i int, element, relay string) row {
	for _, r := range slices.Backward(l.rows[:i+1]) {
		if r.element == element && r.relay == relay {
			return r
		}
	}
	return row{}
}

// fault is a change to the rows, and the element that must be named for it.
type fault struct {
	element string
	time    time.Time
	edit    func(*row) (keep bool) // may be nil
	added   []row
}

func (f *fault) apply(rows []row) (seeded []row) {
	for _, r := range rows {
		if f.edit == nil || f.edit(&r) {
			seeded = append(seeded, r)
		}
	}
	return append(seeded, f.added...)
}

func between(random *rand.Rand, least, most time.Duration) time.Duration {
	return (least + time.Duration(random.Int64N(int64(most-least)))).Truncate(time.Millisecond)
}

// Each seeder is given a row in which a train enters a section, and returns nil if its fault does not fit there.
var seeders = map[string]func(l *realLine, i int, random *rand.Rand) *fault{
	"a signal stays at proceed behind a train": func(l *realLine, i int, random *rand.Rand) *fault {
		signal := l.signalOf[l.rows[i].element]
		if signal == "" || !l.last(i, signal, "DGE").up {
			return nil
		}
		red := l.next(i, signal, "DGE")
		from, until := l.rows[red].time, l.rows[l.next(red, signal, "DGE")].time
		if random.IntN(2) == 0 { // it stays green until it would be green again
			return &fault{element: signal, time: from, edit: func(r *row) bool { return r.element != signal || r.time.Before(from) || r.time.After(until) }}
		}
		late := from.Add(between(random, 3*time.Second, 10*time.Second))
		return &fault{element: signal, time: from, edit: func(r *row) bool {
			if r.element == signal && r.time.Equal(from) {
				r.time = late
			}
			return true
		}}
	},
	"a track circuit drops with no train": func(l *realLine, i int, random *rand.Rand) *fault {
		busy := func(section string) bool { return !l.last(i-1, section, "TR").up }
		if l.rows[i].time.Sub(l.rows[i-1].time) < 2*time.Minute || slices.ContainsFunc(l.sections, busy) {
			return nil
		}
		section, from := l.sections[random.IntN(len(l.sections))], l.rows[i].time.Add(-time.Minute)
		until := from.Add(between(random, 3*time.Second, 30*time.Second))
		f := &fault{element: section, time: from, added: []row{{section, "TR", from, false}, {section, "TR", until, true}}}
		switch signal := l.signalOf[section]; {
		case section == l.sections[len(l.sections)-1]: // it may be a train from the open line, and the signal is clear against that
			f.element = signal
		case signal != "" && section != l.sections[0] && random.IntN(2) == 0: // the signal does as it should
			red, green := from.Add(800*time.Millisecond), until.Add(2400*time.Millisecond)
			f.added = append(f.added, row{signal, "DGE", red, false}, row{signal, "RGE", red, true}, row{signal, "DGE", green, true}, row{signal, "RGE", green, false})
		}
		return f
	},
	"a train vanishes": func(l *realLine, i int, random *rand.Rand) *fault {
		section, place := l.rows[i].element, slices.Index(l.sections, l.rows[i].element)
		if place == 0 || place+2 >= len(l.sections) {
			return nil
		}
		ahead := l.sections[place+1]
		enters, left := l.next(i, ahead, "TR"), l.rows[l.next(i, section, "TR")].time
		alone := l.rows[l.next(i, l.sections[place-1], "TR")].time
		if random.IntN(2) == 0 && l.rows[enters].time.Sub(alone) > 12*time.Second { // it loses its shunt
			from := alone.Add(time.Second)
			return &fault{element: section, time: from, added: []row{{section, "TR", from, true}, {section, "TR", from.Add(between(random, 3*time.Second, 10*time.Second)), false}}}
		}
		if l.rows[enters].up || l.rows[l.next(enters, l.sections[place+2], "TR")].time.Sub(left) < 3*time.Second {
			return nil
		}
		from, until := l.rows[enters].time, l.rows[l.next(enters, ahead, "TR")].time // the section ahead never sees it
		return &fault{element: section, time: left, edit: func(r *row) bool { return r.element != ahead || r.time.Before(from) || r.time.After(until) }}
	},
	"a signal is passed at red": func(l *realLine, i int, random *rand.Rand) *fault {
		signal := l.signalOf[l.rows[i].element]
		early := l.rows[i].time.Add(-between(random, 5*time.Second, time.Minute))
		if green := l.last(i, signal, "DGE"); signal == "" || !green.up || green.time.After(early) {
			return nil
		}
		red := l.rows[l.next(i, signal, "DGE")].time
		return &fault{element: signal, time: l.rows[i].time, edit: func(r *row) bool {
			if r.element == signal && r.time.Equal(red) {
				r.time = early
			}
			return true
		}}
	},
}

// seed finds a place for a fault after the first day, and gives the rows around it.
func (l *realLine) seed(kind string, random *rand.Rand) (*fault, []row) {
	const before, after = 600, 400 // some five trains, and three
	for {
		i := before + random.IntN(len(l.rows)-before-4*after)
		entry := l.rows[i]
		if entry.relay != "TR" || entry.up || l.rows[i-before].time.Day() == 1 {
			continue
		}
		if f := seeders[kind](l, i, random); f != nil {
			return f, l.stretch(i-before, i+after)
		}
	}
}

// stretch gives some rows, and does not part those of one time.
func (l *realLine) stretch(from, until int) []row {
	for l.rows[from-1].time.Equal(l.rows[from].time) {
		from--
	}
	for l.rows[until-1].time.Equal(l.rows[until].time) {
		until++
	}
	return l.rows[from:until]
}

func TestTheRealRecordingIsQuiet(t *testing.T) {
	l := loadRealLine(t)
	file := must(os.Open(l.path))
	defer file.Close()
	r := reportOn(l.station, rules.Config{Follow: true}, must(maps.Open(file, l.relays, maps.Options{Station: l.station})).Reader, false)
	for _, incident := range r.Incidents {
		if incident.Last.Day() != 1 || slices.ContainsFunc(incident.Alarms, func(c *plain.Count) bool { return c.Element != "TA-1" }) {
			t.Fatalf("%s\n%s", r.Stamp(incident.Time), screen(r))
		}
	}
	// The recording's own description has some 730 trains past nine signals, which return to red in about 0.8 s.
	if len(r.Unjudged) > 0 || r.Movements/9/10 != 72 || len(r.Maintenance.Signals) != 9 || len(r.Maintenance.Bobbing) != 1 {
		t.Error(screen(r))
	}
	for _, signal := range r.Maintenance.Signals {
		if signal.Times.Mean < 0.75 || signal.Times.Mean > 0.85 || signal.Slow+signal.Stayed > 0 {
			t.Errorf("%+v", signal)
		}
	}
}

func TestTheRecordingMayBeginAnywhere(t *testing.T) {
	l, random := loadRealLine(t), rand.New(rand.NewPCG(5, 6))
	for range 3 * *places {
		from := 2000 + random.IntN(len(l.rows)-3000)
		if r := l.report(l.stretch(from, from+300), false); r.IncidentCount > 0 {
			t.Errorf("from %s: %s %s", r.exactly(r.From), r.exactly(r.Incidents[0].Time), r.Incidents[0].Sentence)
		}
	}
}

func TestSeededFaultsAreCaught(t *testing.T) {
	l := loadRealLine(t)
	for kind := range seeders {
		t.Run(kind, func(t *testing.T) {
			random, folded := rand.New(rand.NewPCG(1, uint64(len(kind)))), 0
			for range *places {
				f, rows := l.seed(kind, random)
				if *whole {
					rows = l.rows
				}
				r := l.report(f.apply(rows), false)
				caught := func(c *plain.Count) bool { return c.Element == f.element && c.First.Sub(f.time).Abs() < 35*time.Second }
				incidents := slices.DeleteFunc(slices.Clone(r.Incidents), func(i *Incident) bool { return i.Time.Day() == 1 })
				if !slices.ContainsFunc(incidents, func(i *Incident) bool { return slices.ContainsFunc(i.Alarms, caught) }) {
					t.Errorf("missed at %s, %s:\n%s", f.element, f.time, screen(r))
				}
				if len(incidents) == 1 {
					folded++
				} else {
					t.Logf("at %s:\n%s", f.element, screen(r))
				}
			}
			t.Logf("%d of %d are one incident", folded, *places)
		})
	}
}

func TestTheReportNamesASeededFault(t *testing.T) {
	l := loadRealLine(t)
	f, _ := l.seed("a signal stays at proceed behind a train", rand.New(rand.NewPCG(3, 4)))
	r := l.report(f.apply(l.rows), true)
	if text := screen(r); !strings.Contains(text, "Signal "+f.element+" showed a proceed aspect") || strings.Count(text, "\n") > 24 {
		t.Errorf("the screen does not name %s:\n%s", f.element, text)
	}
	b := startBrowser(t)
	b.open(r)
	b.screenshot("recorder", 1366, 768)
	link := fmt.Sprintf(`[...document.querySelectorAll("#summary a")].find((a) => a.textContent.includes("Signal %s showed"))`, f.element)
	b.holds(link + ".getBoundingClientRect().bottom < innerHeight")
	b.text(link + ".click()")
	b.shows("article:target", f.element, "What to do", "Stop trains", "is occupied")
	b.shows("article:target .chart", f.element, "occupied", "green")
	b.holds(`document.querySelector("article:target .diagram .alarm") !== null`)
	b.screenshot("incident", 1366, 768)
}
