package prove

import (
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/internal/prove/machine"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules"
)

// tell gives a violation its story and its scenario, and returns all that Tappet says in it.
//
// It takes the words from a new channel that plays the scenario on an ordinary clock. If that
// decides anything otherwise than the search saw, the story is not told: it may be untrue.
func (p *prover) tell(v *Violation, d driver, events []event) ([]*messages.Output, error) {
	scenes, err := d.stage(events)
	if err != nil {
		return nil, err
	}
	channel, inside, err := machine.NewChannel(p.station, p.Config, p.Without)
	if err != nil {
		return nil, err
	}
	w := &scriptwriter{channel: channel, owed: map[string]int{}}
	w.comment(sentence(v.Sentence))
	w.play("all clear", &Step{})
	for _, s := range scenes {
		if s.Time > w.now {
			if err := w.settled(); err != nil {
				return nil, fmt.Errorf("%w, in:\n%s", err, &w.text)
			}
		}
		if step := w.write(s); step.Event != "" || len(step.Tappet) > 0 {
			v.Story = append(v.Story, step)
		}
	}
	w.comment("Now " + v.Sentence + ".")
	v.Scenario = w.text.String()
	if err := w.settled(); err != nil && !inside.Halted() { // the search does not follow a channel that has halted
		return nil, fmt.Errorf("%w, in:\n%s", err, &w.text)
	}
	return w.outputs, nil
}

type scriptwriter struct {
	channel *rules.Channel
	text    strings.Builder
	now     time.Duration
	outputs []*messages.Output
	owed    map[string]int // decisions that the search saw, less those of the channel
	err     error
}

func (w *scriptwriter) write(s scene) Step {
	for _, output := range s.outputs {
		w.owed[decision(output)]++
	}
	if wait := s.Time - w.now; wait > 0 {
		w.now = s.Time
		w.play("wait "+wait.String(), &s.Step)
	}
	if s.Event != "" {
		w.comment(s.Event)
	}
	for _, line := range s.lines {
		w.play(line.Text, &s.Step)
	}
	return s.Step
}

func (w *scriptwriter) comment(text string) { fmt.Fprintln(&w.text, "#", journal.Printable(text)) }

func (w *scriptwriter) play(text string, step *Step) {
	fmt.Fprintln(&w.text, text)
	line, err := journal.ParseLine(text)
	if err != nil {
		w.err = err
		return
	}
	line.Input.TimeUnixNano = journal.ScenarioStart.Add(w.now).UnixNano()
	for _, output := range w.channel.Step(line.Input) {
		if words := decision(output); words != "" {
			w.owed[words]--
			fmt.Fprintln(&w.text, "expect", words)
		}
		if withdrawal := output.GetWithdrawal(); withdrawal == nil || len(withdrawal.GetFindings()) > 0 {
			step.Tappet = append(step.Tappet, plain.Output(output))
		}
		w.outputs = append(w.outputs, output)
	}
}

func (w *scriptwriter) settled() error {
	maps.DeleteFunc(w.owed, func(words string, count int) bool { return count == 0 || words == "" })
	if len(w.owed) > 0 {
		return fmt.Errorf("the search and a replay disagree on %v", w.owed)
	}
	return w.err
}

// decision gives the words of an output that the world acts on; "" for any other.
func decision(output *messages.Output) string {
	switch body := output.GetBody().(type) {
	case *messages.Output_Consent:
		return journal.FormatOutput(output)
	case *messages.Output_Withdrawal:
		return "withdrawn " + journal.Quote(body.Withdrawal.GetElement())
	case *messages.Output_Reply:
		return body.Reply.GetVerdict().Word() + " " + journal.Quote(body.Reply.GetSubject())
	}
	return ""
}

// sentence puts a full stop after words, and a capital before them unless they begin with a name.
func sentence(words string) string {
	for _, start := range []string{"train ", "the "} {
		if strings.HasPrefix(words, start) {
			words = "T" + words[1:]
		}
	}
	return words + "."
}
