package console

import (
	"slices"

	"github.com/tappet-rail/tappet/internal/plain"
)

const (
	// mostIncidents is as many as the page is sent. Past that it gets only the first of each kind on each element.
	mostIncidents = 10_000
	// stillGrowing is how many of the latest incidents may yet get a worse alarm.
	stillGrowing = 1000
)

// casebook keeps a recording's incidents, each with the step that shows it best.
type casebook struct {
	folder *plain.Incidents
	kept   []*keptIncident
	told   map[[2]string]bool // by kind and element
	count  int
}

type keptIncident struct {
	*plain.Incident
	step     uint64 // of the alarm that tells it
	severity plain.Severity
}

func (c *casebook) add(s step) {
	begun := c.folder.Step(s.outputs)
	if !raisesAlarm(s.outputs) {
		return
	}
	for _, kept := range c.kept[max(len(c.kept)-stillGrowing, 0):] {
		if kept.Severity != kept.severity {
			kept.step, kept.severity = s.number, kept.Severity
		}
	}
	for _, incident := range begun {
		about := [2]string{incident.Kind, incident.Element}
		if c.count++; len(c.kept) < mostIncidents || !c.told[about] {
			c.kept, c.told[about] = append(c.kept, &keptIncident{incident, s.number, incident.Severity}), true
		}
	}
}

type incident struct {
	Number      int          `json:"number"`
	Step        uint64       `json:"step"`
	Time        float64      `json:"time"`
	Severity    string       `json:"severity"`
	Title       string       `json:"title"`
	Element     string       `json:"element"`
	Sentence    string       `json:"sentence"`
	Requirement string       `json:"requirement"`
	Advice      string       `json:"advice"`
	Names       []string     `json:"names"`
	Alarms      []alarmCount `json:"alarms"`
}

type alarmCount struct {
	Kind    string `json:"kind"`
	Element string `json:"element"`
	Count   int    `json:"count"`
}

// incidents are in the order of their steps.
func (r *Recording) incidents() []incident {
	list := mapped(r.casebook.kept, func(i *keptIncident) incident {
		return incident{
			Number: i.Number, Step: i.step, Time: millisecondsOf(r.timeOf(i.step)), Severity: i.Severity.String(), Title: plain.Title(i.Kind),
			Element: i.Element, Sentence: i.Sentence, Requirement: plain.Requirement(i.Kind), Advice: i.Advice, Names: i.Names,
			Alarms: mapped(i.Alarms, func(c *plain.Count) alarmCount { return alarmCount{c.Kind, c.Element, c.Count} }),
		}
	})
	slices.SortStableFunc(list, func(a, b incident) int { return int(a.Step) - int(b.Step) })
	return list
}
