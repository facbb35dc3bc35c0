package console

import (
	"errors"
	"net/http"
	"slices"
	"strconv"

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
	route(s, "GET /api/timeline", func(*desk, *http.Request) (timeline, error) { return recording.timeline(), nil })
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
	Incidents     []incident `json:"incidents"`
	IncidentCount int        `json:"incidentCount"` // with those that were not kept
}

func (r *Recording) timeline() timeline {
	return timeline{
		Steps: r.steps, From: millisecondsOf(r.timeOf(min(r.steps, 1))), To: millisecondsOf(r.timeOf(r.steps)),
		Incidents: r.incidents(), IncidentCount: r.casebook.count,
	}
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
