package console

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
)

const (
	// entriesBefore is how many earlier steps are listed with the one on show.
	entriesBefore = 30
	// mostBars is more than a time axis has pixels.
	mostBars = 4000
)

// Replay returns the console of a recording.
func Replay(options Options, recording *Recording) http.Handler {
	s := newServer(options)
	s.add(recording.station, recording)
	route(s, "GET /api/timeline", func(*desk, *http.Request) (timeline, error) {
		return recording.timeline(cmp.Or(options.Zone, time.UTC)), nil
	})
	route(s, "GET /api/traffic", recording.answerTraffic)
	route(s, "GET /api/frame", func(d *desk, r *http.Request) (frame, error) {
		number, err := recording.wantedStep(r)
		if err != nil {
			return frame{}, err
		}
		return recording.frame(d.picture(), number)
	})
	return s
}

// timeline has its times in milliseconds.
type timeline struct {
	Steps         uint64     `json:"steps"`
	From          float64    `json:"from"`
	To            float64    `json:"to"`
	Zones         []zone     `json:"zones"`
	Incidents     []incident `json:"incidents"`
	IncidentCount int        `json:"incidentCount"` // with those that were not kept
}

func (r *Recording) timeline(location *time.Location) timeline {
	return timeline{
		Steps: r.steps, From: millisecondsOf(r.timeOf(min(r.steps, 1))), To: millisecondsOf(r.timeOf(r.steps)),
		Zones: zonesOf(location, r.timeOf(min(r.steps, 1)), r.timeOf(r.steps)), Incidents: r.incidents(), IncidentCount: r.casebook.count,
	}
}

// zone is how the local clocks stand from some time on.
type zone struct {
	From   float64 `json:"from"`
	Offset int     `json:"offset"`
	Name   string  `json:"name"`
}

func zonesOf(location *time.Location, first, last int64) (zones []zone) {
	for at := time.Unix(0, first).In(location); !at.IsZero() && !at.After(time.Unix(0, last)); _, at = at.ZoneBounds() {
		name, seconds := at.Zone()
		zones = append(zones, zone{millisecondsOf(at.UnixNano()), seconds * 1000, cmp.Or(name, at.Format("-07:00"))})
	}
	return zones
}

func (r *Recording) answerTraffic(_ *desk, request *http.Request) ([]int, error) {
	query := request.URL.Query()
	from, fromErr := strconv.ParseFloat(query.Get("from"), 64)
	to, toErr := strconv.ParseFloat(query.Get("to"), 64)
	bars, barsErr := strconv.Atoi(query.Get("bars"))
	return r.traffic(from, to, min(max(bars, 1), mostBars)), errors.Join(fromErr, toErr, barsErr)
}

// wantedStep reads at, a moment as --until takes it, or step and jump. Given with at, a step counts only
// if it is of that time, so that a link also holds for a replay that numbers its steps otherwise.
func (r *Recording) wantedStep(request *http.Request) (uint64, error) {
	query, number := request.URL.Query(), stepOf(request)
	switch query.Get("jump") {
	case "next":
		return r.nextChange(number)
	case "previous":
		return r.previousChange(number)
	}
	if query.Get("at") == "" {
		return number, nil
	}
	var moment journal.Moment
	if err := moment.Set(query.Get("at")); err != nil {
		return 0, err
	}
	if last := r.stepAt(&moment); number == 0 || number > last || r.timeOf(number) != r.timeOf(last) {
		return last, nil
	}
	return number, nil
}

// frame ends its entries with the step itself, and the rules that fired in it.
func (r *Recording) frame(drawn *picture, number uint64) (frame, error) {
	p, err := r.playTo(max(number, 1)-1, number)
	if err != nil {
		return frame{}, err
	}
	earlier := slices.DeleteFunc(p.played, func(s step) bool {
		return !s.noteworthy() && (s.input.GetTick() != nil || !r.isEventful(s.number))
	})
	entries := mapped(earlier[max(len(earlier)-entriesBefore, 0):], entryOf)
	if number > 0 {
		current, err := p.next()
		if err != nil {
			return frame{}, err
		}
		var firings []firing
		current.outputs, firings = trace(p.channel, current.input)
		entries = append(entries, entryOf(current))
		entries[len(entries)-1].Firings = firings
	}
	view := p.channel.View()
	f := frameOf(view, number, p.time)
	f.Parts, f.Entries = changedParts(nil, drawn.Paint(view)), entries
	if next := r.eventfulAfter(number); next < len(r.eventful) {
		f.HoldsUntil = new(millisecondsOf(r.timeOf(r.eventful[next])))
	}
	return f, nil
}
