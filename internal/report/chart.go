package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/internal/plain"
)

// chartReach is how far a timing chart reaches to each side of an incident's beginning.
const chartReach = 30 * time.Second

// The chart's measures, in pixels.
const (
	chartLeft, chartWidth = 110.0, 880.0
	laneHeight            = 24
	letterWidth           = 6.4
	maxLanes              = 12
)

// chart is a timing chart, laid out for the page.
type chart struct {
	Lanes  []chartLane
	Ticks  []chartTick
	Bottom int
}

type chartLane struct {
	Name, Short string
	Y           int
	Bars        []chartBar
	Alarms      []float64
}

type chartBar struct {
	X, Width    float64
	Class, Word string
	Fits        bool // the word, into the bar
	From        time.Time
}

type chartTick struct {
	X    float64
	Time time.Time
	Now  bool
}

// chart draws the minute around an incident, as far as the log has come.
func (s *lanes) chart(incident *plain.Incident, now int64) *chart {
	from := incident.Time.Add(-chartReach).UnixNano()
	until := min(now, incident.Time.Add(chartReach).UnixNano())
	x := func(when int64) float64 { return chartLeft + chartWidth*float64(when-from)/float64(2*chartReach) }
	c := &chart{}
	for _, l := range s.involved(incident) {
		drawn := chartLane{Name: l.node.Name, Y: c.Bottom}
		// A point and its section may bear one name.
		if s.nodes[drawn.Name] != l.node && s.of[s.nodes[drawn.Name]] != nil {
			drawn.Name += " track"
		}
		drawn.Short = shortened(drawn.Name, 16)
		spans := append([]span{{word: "not reported"}}, l.spans...)
		for i, state := range spans {
			begin, end := max(state.from, from), until
			if i+1 < len(spans) {
				end = min(end, spans[i+1].from)
			}
			if end > begin || end == begin && i > 0 && state.from >= from {
				width := max(1.5, x(end)-x(begin))
				fits := width > letterWidth*float64(len(state.word))+8
				drawn.Bars = append(drawn.Bars, chartBar{x(begin), width, classOf(l, state), state.word, fits, time.Unix(0, begin)})
			}
		}
		for _, alarm := range incident.Alarms {
			if own := s.named(alarm.Element); len(own) > 0 && own[0] == l && alarm.First.UnixNano() <= until {
				drawn.Alarms = append(drawn.Alarms, x(alarm.First.UnixNano()))
			}
		}
		c.Lanes, c.Bottom = append(c.Lanes, drawn), c.Bottom+laneHeight
	}
	for offset := -chartReach; offset <= chartReach; offset += 10 * time.Second {
		when := incident.Time.Add(offset)
		c.Ticks = append(c.Ticks, chartTick{x(when.UnixNano()), when, offset == 0})
	}
	return c
}

// involved gives the lanes that the incident names, and then those around it, in the station's order.
func (s *lanes) involved(incident *plain.Incident) (chosen []*lane) {
	for _, name := range slices.Concat([]string{incident.Element}, incident.Names, s.places.Around(incident.Element)) {
		for _, l := range s.named(name) {
			if len(chosen) < maxLanes && !slices.Contains(chosen, l) {
				chosen = append(chosen, l)
			}
		}
	}
	slices.SortFunc(chosen, func(a, b *lane) int { return cmp.Compare(a.order, b.order) })
	return chosen
}

// classOf is a class of report.css. It never holds a word from the user's files.
func classOf(l *lane, state span) string {
	switch {
	case l.node.Kind.Moves() && l.node.ParsePosition(state.word).IsEnd():
		return l.node.ParsePosition(state.word).String()
	case state.word == "yellow", state.word == "double-yellow":
		return "caution"
	case state.permits:
		return "proceed"
	case slices.Contains([]string{free, occupied, moving, stop, "trailed"}, state.word):
		return state.word
	}
	return undefined
}

func shortened(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}
