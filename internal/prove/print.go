package prove

import (
	"cmp"
	"fmt"
	"io"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// Print writes a result for people. The options are those of the search.
func (r Result) Print(w io.Writer, station string, options Options) {
	say := func(indent, text string) { fmt.Fprintln(w, indent+journal.Printable(text)) }
	counts := textfile.Count(r.Routes, "route") + ", " + textfile.Count(r.States, "state")
	switch v := r.Violation; {
	case v != nil:
		say("", fmt.Sprintf("%s does not hold: %s.", station, v.Sentence))
		fmt.Fprintln(w)
		for _, step := range v.Story {
			say("", fmt.Sprintf("%8s  %s", step.Time, cmp.Or(step.Event, "time passes")))
			for _, words := range step.Tappet {
				say("            Tappet: ", words)
			}
		}
		say("          ", sentence(v.Sentence))
		if r.CutShort != "" {
			fmt.Fprintf(w, "\nThe search was cut short by %s, so there may be a shorter story.\n", r.CutShort)
		}
	case r.CutShort != "":
		say("", fmt.Sprintf("%s: the search was cut short by %s, after %s.", station, r.CutShort, counts))
		fmt.Fprintln(w, "It met no accident that far, which shows nothing about the rest.")
	default:
		say("", station+" holds, checked within these bounds.")
		r.printBounds(w, options)
		fmt.Fprintf(w, "\nChecked: %s", counts)
		if !options.Whole {
			fmt.Fprintf(w, ", %s of routes", textfile.Count(r.Pairs, "pair"))
		}
		fmt.Fprintln(w)
	}
	if len(r.Unusable) > 0 {
		fmt.Fprintf(w, "\n%s can never be used:\n", textfile.Count(len(r.Unusable), "route"))
	}
	for _, route := range r.Unusable {
		say("  ", route.Route+": "+route.Reason)
	}
}

func (r Result) printBounds(w io.Writer, options Options) {
	usable, fault := "each route", "detection sections do not fail; --detection-fault lets one"
	scope := "up to " + textfile.Count(cmp.Or(options.Interventions, DefaultInterventions), "intervention") +
		" for a train, such as a cancel or a slow point, and then a throw or a rival route"
	if len(r.Unusable) > 0 {
		usable = "each route but those below"
	}
	if options.DetectionFault {
		fault = "one section may show a vehicle that is not there, or miss one where that can be noticed"
	}
	pace := fmt.Sprintf("timers run out in any order, but nothing happens in the last %v of one; --any-pace lifts that", Pace)
	if options.AnyPace {
		pace = "timers run out in any order"
	}
	if options.Whole {
		scope = "every route and point at once, but no subsidiary signal, lock or block"
	}
	fmt.Fprintf(w, `
Properties:
  no collision, head-on, rear or flank
  no point moves under a train, or in front of one that cannot stop
  no train runs through a point
  no train sets off over an open crossing, with a key out, or onto a line that is not given to it
  %s can be set, run and released from rest

Bounds:
  two trains, up to three sections long, that obey signals
  a train relies on a clear signal from %g m, and stands within %v after it drops
  the operator confirms after making sure of what Tappet names
  %s
  %s
  %s
`, usable, cmp.Or(options.StopDistance, DefaultStopDistance), cmp.Or(options.StopTime, DefaultStopTime), scope, pace, fault)
}
