package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// What one screen has room for.
const (
	screenWidth     = 100
	screenIncidents = 4
	screenAlarms    = 6
)

// WriteText writes one screen or, with all, every incident and alarm.
func (r *Report) WriteText(w io.Writer, all bool) error {
	var text strings.Builder
	say := func(lead, line string) { text.WriteString(wrapped(lead, journal.Printable(line))) }
	say("", r.Station+", "+r.Period())
	say("", r.Traffic())
	say("", r.Coverage())
	text.WriteString("\n")
	say("", r.Verdict())
	if r.Hint != "" {
		say("", r.Hint)
	}
	incidents, alarms := r.Incidents, r.Alarms
	if !all {
		incidents, alarms = r.leading(screenIncidents), alarms[:min(len(alarms), screenAlarms)]
	}
	for _, incident := range incidents {
		sentence := incident.Sentence
		if count := incident.AlarmCount(); count > 1 {
			sentence += " (" + textfile.Count(count, "alarm") + ")"
		}
		if all {
			sentence += " " + incident.Advice
		}
		say(fmt.Sprintf("  %-8s %s  ", strings.ToUpper(incident.Severity.String()), r.Stamp(incident.Time)), sentence)
	}
	more := func(count int, noun string) {
		if count > 0 && all {
			say("  ", "and "+textfile.Count(count, "more "+noun)+", past the limit of a report")
		} else if count > 0 {
			say("  ", "and "+textfile.Count(count, "more "+noun)+"; see --all, or -o report.html")
		}
	}
	more(r.IncidentCount-len(incidents), "incident")
	if len(alarms) > 0 {
		table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "\nSeverity\tAlarm\tElement\tCount\tFirst")
		for _, a := range alarms {
			fmt.Fprintf(table, "%s\t%s\t%s\t%5d\t%s\n", a.Severity, journal.Printable(a.Kind), journal.Printable(a.Element), a.Count, r.Stamp(a.First))
		}
		_ = table.Flush() // it writes to memory
	}
	more(len(r.Alarms)-len(alarms), "row")
	if concerns := r.Maintenance.Concerns(); len(concerns) > 0 {
		text.WriteString("\n")
		for _, concern := range concerns {
			say("", concern)
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// leading gives the worst incidents. Of one severity, those that differ go before repeats.
func (r *Report) leading(most int) []*Incident {
	var chosen, firsts, repeats []*Incident
	seen := map[topic]bool{}
	for i, incident := range r.Incidents {
		if about := (topic{incident.Kind, incident.Element}); seen[about] {
			repeats = append(repeats, incident)
		} else {
			seen[about], firsts = true, append(firsts, incident)
		}
		if i+1 == len(r.Incidents) || r.Incidents[i+1].Severity != incident.Severity {
			chosen, firsts, repeats = slices.Concat(chosen, firsts, repeats), nil, nil
		}
	}
	chosen = chosen[:min(len(chosen), most)]
	return slices.DeleteFunc(slices.Clone(r.Incidents), func(i *Incident) bool { return !slices.Contains(chosen, i) })
}

// wrapped breaks text at spaces, and indents what follows under its beginning.
func wrapped(lead, text string) string {
	lines, indent := lead, utf8.RuneCountInString(lead)
	column := indent
	for word := range strings.FieldsSeq(text) {
		length := utf8.RuneCountInString(word)
		if column > indent && column+1+length > screenWidth {
			lines, column = lines+"\n"+strings.Repeat(" ", indent), indent
		} else if column > indent {
			lines, column = lines+" ", column+1
		}
		lines, column = lines+word, column+length
	}
	return lines + "\n"
}
