package plain

import (
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/messages"
)

// An alarm joins an incident that had one this recently.
const (
	repeatTime = 10 * time.Minute // of the same kind, on the same element
	spreadTime = time.Minute      // of any kind, on an element next to it or named by it
)

const (
	maxOpen  = 1000 // incidents that may still grow
	maxNames = 50   // of one incident
)

// Incident is the alarms that have one cause. It is told by the first of its worst alarms.
type Incident struct {
	Number   int       `json:"number"`   // from 1, in the order of beginning
	Sequence uint64    `json:"sequence"` // of the input in whose step it began
	Time     time.Time `json:"time"`
	Last     time.Time `json:"last"`   // when its last alarm was raised or cleared
	Active   int       `json:"active"` // alarms that have not been cleared

	Severity Severity `json:"severity"`
	Kind     string   `json:"kind"`
	Element  string   `json:"element"`
	Sentence string   `json:"sentence"`
	Advice   string   `json:"advice"`
	Rules    []string `json:"rules"` // the rules and clauses that objected, if the alarm names any

	Names  []string `json:"names"` // the elements, sections and routes involved
	Alarms []*Count `json:"alarms"`

	raised time.Time // its last alarm
}

// Count is how often one alarm was raised.
type Count struct {
	Kind     string    `json:"kind"`
	Element  string    `json:"element"`
	Count    int       `json:"count"`
	Severity Severity  `json:"severity"`
	First    time.Time `json:"first"`

	last time.Time
}

// Incidents folds a channel's alarms into incidents, in flat memory: it forgets those that can grow no more.
type Incidents struct {
	places *Places
	open   []*Incident
	active map[topic]*Incident
	count  int
}

type topic struct{ element, kind string }

// NewIncidents begins with none.
func NewIncidents(station *facts.Station) *Incidents {
	return &Incidents{places: NewPlaces(station), active: map[topic]*Incident{}}
}

// Step takes the outputs of one step, and returns the incidents that begin in it. Later steps may add to them.
func (s *Incidents) Step(outputs []*messages.Output) (begun []*Incident) {
	for _, out := range outputs {
		if alarm := out.GetAlarm(); alarm != nil {
			if incident := s.take(alarm, out); incident != nil {
				begun = append(begun, incident)
			}
		}
	}
	return begun
}

func (s *Incidents) take(alarm *messages.Alarm, out *messages.Output) (begun *Incident) {
	now, about := time.Unix(0, out.GetTimeUnixNano()).UTC(), topic{alarm.GetElement(), alarm.GetKind()}
	if incident := s.active[about]; incident != nil {
		incident.Active, incident.Last = incident.Active-1, now
		delete(s.active, about)
	}
	if alarm.GetCleared() {
		return nil
	}
	reasons := alarm.GetFindings()
	names := s.named(alarm, reasons)
	incident := s.find(about, names, now)
	if incident == nil {
		s.count++
		incident = &Incident{Number: s.count, Sequence: out.GetSequence(), Time: now}
		s.open, begun = append(s.open[max(0, len(s.open)+1-maxOpen):], incident), incident
	}
	if severity := SeverityOf(about.kind); begun != nil || severity < incident.Severity {
		incident.Severity, incident.Kind, incident.Element = severity, about.kind, about.element
		incident.Sentence, incident.Advice, incident.Rules = Alarm(alarm)+".", Advice(about.kind), append([]string{}, Rules(reasons)...)
	}
	incident.add(about, names, now)
	s.active[about] = incident
	return begun
}

// named lists the alarm's element, and then the station's names that it mentions.
func (s *Incidents) named(alarm *messages.Alarm, reasons []*messages.Finding) []string {
	names := []string{alarm.GetElement()}
	words := strings.Fields(alarm.GetCause())
	for _, finding := range reasons {
		words = append(words, finding.GetElement(), strings.TrimPrefix(holderOf(finding), "route "))
	}
	for _, word := range words {
		if word = strings.TrimRight(word, ",;"); s.places.knows(word) && len(names) < maxNames && !slices.Contains(names, word) {
			names = append(names, word)
		}
	}
	return names
}

// find looks for a repeat first, and then for the latest incident nearby.
func (s *Incidents) find(about topic, names []string, now time.Time) *Incident {
	s.open = slices.DeleteFunc(s.open, func(i *Incident) bool { return now.Sub(i.raised) > repeatTime })
	for _, incident := range slices.Backward(s.open) {
		if count := incident.countOf(about); count != nil && now.Sub(count.last) <= repeatTime {
			return incident
		}
	}
	near := s.places.Around(about.element)
	related := func(earlier *Count) bool {
		isNear := func(name string) bool { return slices.Contains(near, name) }
		// A train that has vanished shows again beyond the section that missed it.
		return isNear(earlier.Element) || explains(earlier, about) ||
			earlier.Kind == "train-vanished" && slices.ContainsFunc(s.places.Around(earlier.Element), isNear)
	}
	shared := func(name string) bool { return slices.Contains(names, name) }
	for _, incident := range slices.Backward(s.open) {
		if now.Sub(incident.raised) > spreadTime || len(incident.Alarms) == maxNames {
			continue
		}
		if slices.ContainsFunc(incident.Names, shared) || slices.ContainsFunc(incident.Alarms, related) {
			return incident
		}
	}
	return nil
}

// explains tells the alarms that follow from a failed link, wherever they are.
func explains(earlier *Count, about topic) bool {
	link := []string{"source-silent", "sequence-gap", "input-fault", "no-verdict"}
	return slices.Contains(link, earlier.Kind) && (about.kind == "lost-detection" || about.kind == "no-verdict")
}

func (i *Incident) countOf(about topic) *Count {
	for _, count := range i.Alarms {
		if (topic{count.Element, count.Kind}) == about {
			return count
		}
	}
	return nil
}

func (i *Incident) add(about topic, names []string, now time.Time) {
	count := i.countOf(about)
	if count == nil {
		count = &Count{Kind: about.kind, Element: about.element, Severity: SeverityOf(about.kind), First: now}
		i.Alarms = append(i.Alarms, count)
	}
	count.Count, count.last = count.Count+1, now
	i.Active, i.raised, i.Last = i.Active+1, now, now
	for _, name := range names {
		if len(i.Names) < maxNames && !slices.Contains(i.Names, name) {
			i.Names = append(i.Names, name)
		}
	}
}

// AlarmCount is the number of alarms that were raised in it.
func (i *Incident) AlarmCount() (n int) {
	for _, count := range i.Alarms {
		n += count.Count
	}
	return n
}
