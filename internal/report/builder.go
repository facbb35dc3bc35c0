package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram/panel"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// These keep memory flat, and a page small enough to mail. Past them only the first
// incident of each kind on each element is taken, so that a noisy log cannot crowd out a rare one.
const (
	maxIncidents     = 10_000
	maxPictures      = 50
	maxFirstPictures = 150
)

// Options say what a report is to hold.
type Options struct {
	Pictures bool           // for the page
	Zone     *time.Location // in which times are shown; UTC if nil
	Follow   bool           // the channel does
	Slow     time.Duration  // a signal that takes longer to return to stop is slow
}

// Builder plays inputs through a channel, and gathers a report.
type Builder struct {
	options   Options
	station   *facts.Station
	channel   *rules.Channel
	report    Report
	incidents *plain.Incidents
	counts    map[topic]*plain.Count
	told      map[topic]bool // an incident began with it
	lanes     *lanes
	upkeep    *upkeep

	panel     *panel.Panel // made for the first picture
	pictures  int
	charting  []*Incident // whose minute is not over
	now       int64
	commanded bool
}

type topic struct{ kind, element string }

// NewBuilder takes a channel in its state before the log's first input.
func NewBuilder(station *facts.Station, channel *rules.Channel, options Options) *Builder {
	b := &Builder{options: options, station: station, channel: channel, incidents: plain.NewIncidents(station),
		counts: map[topic]*plain.Count{}, told: map[topic]bool{}, lanes: newLanes(station, channel.View())}
	b.report = Report{Station: station.Name, Notes: []string{}, Alarms: []*plain.Count{}, Incidents: []*Incident{}, zone: cmp.Or(options.Zone, time.UTC)}
	b.upkeep = newUpkeep(station, b.lanes, options.Slow)
	b.lanes.changed = b.upkeep.change
	return b
}

// Step is the channel's Step. It lets each deadline pass in a step of its
// own, so that a picture shows the moment of an alarm and not the next report.
func (b *Builder) Step(in *messages.Input) (outputs []*messages.Output) {
	if b.report.Inputs++; b.report.Inputs == 1 {
		b.now = in.GetTimeUnixNano()
		b.report.From = time.Unix(0, b.now).UTC()
	}
	b.commanded = b.commanded || in.GetCommand() != nil
	for b.options.Pictures {
		deadline, ok := b.channel.NextDeadline()
		if !ok || deadline >= in.GetTimeUnixNano() || deadline <= b.now {
			break
		}
		tick := &messages.Input{Sequence: in.GetSequence(), TimeUnixNano: deadline, Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
		outputs = append(outputs, b.step(tick)...)
	}
	return append(outputs, b.step(in)...)
}

func (b *Builder) step(in *messages.Input) []*messages.Output {
	b.now = max(b.now, in.GetTimeUnixNano())
	b.closeCharts(func(i *Incident) bool { return b.now > i.Time.Add(chartReach).UnixNano() })
	outputs := b.channel.Step(in)
	b.lanes.take(in, b.now)
	for _, out := range outputs {
		if alarm := out.GetAlarm(); alarm != nil && !alarm.GetCleared() {
			b.count(alarm, out.GetTimeUnixNano())
		} else if reply := out.GetReply(); reply.GetVerb() == messages.Verb_VERB_ROUTE && reply.GetVerdict() == messages.Verdict_VERDICT_ACCEPTED {
			b.upkeep.routeSet(reply.GetSubject())
		}
	}
	for _, incident := range b.incidents.Step(outputs) {
		b.keep(&Incident{Incident: incident})
	}
	return outputs
}

func (b *Builder) count(alarm *messages.Alarm, when int64) {
	about := topic{alarm.GetKind(), alarm.GetElement()}
	if b.counts[about] == nil {
		b.counts[about] = &plain.Count{Kind: about.kind, Element: about.element, Severity: plain.SeverityOf(about.kind), First: time.Unix(0, when).UTC()}
		b.report.Alarms = append(b.report.Alarms, b.counts[about])
	}
	b.counts[about].Count++
}

func (b *Builder) keep(incident *Incident) {
	about := topic{incident.Kind, incident.Element}
	first := !b.told[about]
	b.told[about] = true
	if b.report.IncidentCount++; first || len(b.report.Incidents) < maxIncidents {
		b.report.Incidents = append(b.report.Incidents, incident)
	}
	if b.options.Pictures && (b.pictures < maxPictures || first && b.pictures < maxFirstPictures) {
		if b.panel == nil {
			b.panel = panel.New(b.station)
		}
		incident.still = b.panel.Still(b.channel.View(), incident.Names...)
		b.pictures, b.charting = b.pictures+1, append(b.charting, incident)
	}
}

func (b *Builder) closeCharts(over func(*Incident) bool) {
	b.charting = slices.DeleteFunc(b.charting, func(incident *Incident) bool {
		if over(incident) {
			incident.Chart = b.lanes.chart(incident.Incident, b.now)
		}
		return incident.Chart != nil
	})
}

// Finish gives the report. The builder takes no more steps.
func (b *Builder) Finish() *Report {
	b.closeCharts(func(*Incident) bool { return true })
	r := &b.report
	if r.Inputs > 0 {
		r.Until = time.Unix(0, b.now).UTC()
	}
	r.Unjudged = append([]string{}, b.channel.Unjudged()...)
	r.Maintenance, r.Movements, r.Throws = b.upkeep.finish(), b.upkeep.movements, b.upkeep.throws
	if unasked := slices.ContainsFunc(r.Alarms, func(c *plain.Count) bool { return c.Kind == "proceed-without-consent" }); unasked && !b.options.Follow && !b.commanded {
		r.Hint = "The log holds no command, so every signal that clears is an alarm. --follow judges such a log"
	}
	r.sort()
	return r
}
