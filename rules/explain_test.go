package rules

import (
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

// explainedInputs calls step with each input of a transcript, and two channels that have had those before it.
func explainedInputs(t *testing.T, script transcript, step func(plain, watched *Channel, in *messages.Input)) {
	t.Helper()
	var (
		channels [2]*Channel
		now      int64
	)
	p := shippedPlayer(t)
	set, isCase := caseSetting(t, script)
	for text := range strings.Lines(script.text) {
		if set.changeBy(t, strings.TrimSpace(text)) || isCase && channels[0] == nil {
			channels = [2]*Channel{p.open(t, set), p.open(t, set)}
		}
		line, err := journal.ParseLine(strings.TrimSpace(text))
		if err != nil {
			t.Fatal(err)
		}
		if now += int64(line.Wait); line.Wait > 0 {
			line.Input = &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}
		}
		if line.Input != nil {
			line.Input.TimeUnixNano = now
			step(channels[0], channels[1], line.Input)
		}
	}
}

func outputLines(outputs []*messages.Output) (lines []string) {
	for _, output := range outputs {
		lines = append(lines, journal.FormatOutput(output))
	}
	return lines
}

func leadsToAnInput(chain engine.Chain) bool {
	for _, link := range chain {
		for _, reason := range link.Reasons {
			if slices.ContainsFunc(reason.Facts, func(fact engine.Evidence) bool { return fact.Input }) {
				return true
			}
		}
	}
	return false
}

func TestTracingChangesNothingAndExplainsEveryOutput(t *testing.T) {
	for _, script := range transcripts(t) {
		explainedInputs(t, script, func(plain, traced *Channel, in *messages.Input) {
			want, trace := outputLines(plain.Step(in)), traced.Trace(in)
			if got := outputLines(trace.Outputs); !slices.Equal(got, want) {
				t.Fatalf("%s: traced, %q gives %q, not %q", script.path, journal.FormatInput(in), got, want)
			}
			for i, sender := range trace.Senders {
				if sender == nil {
					if !traced.halted && !strings.Contains(want[i], "tappet") {
						t.Errorf("%s: %q is not explained", script.path, want[i])
					}
					continue
				}
				if text := sender.String(); strings.Contains(text, "0x") {
					t.Errorf("%s: the explanation of %q prints an address:\n%s", script.path, want[i], text)
				}
				if trace.Outputs[i].GetReply() != nil && !leadsToAnInput(sender.Chain(0)) {
					t.Errorf("%s: the explanation of %q leads to no input", script.path, want[i])
				}
			}
		})
	}
}

// Following a rule is slow. So each is followed through the first step in which it fires, and now and then one in turn.
func TestInquiriesChangeNothingAndCountRight(t *testing.T) {
	infos, turn := slices.Concat(shippedPlayer(t).base.deciding.Rules(), shippedPlayer(t).base.advising.Rules()), 0
	followed := map[string]bool{}
	for _, script := range transcripts(t) {
		explainedInputs(t, script, func(plain, watched *Channel, in *messages.Input) {
			turn++
			before := plain.countFirings()
			want, after := outputLines(plain.Step(in)), plain.countFirings()
			rule := infos[turn/40%len(infos)].Name
			if i := slices.IndexFunc(infos, func(r engine.RuleInfo) bool { return after[r.Name] > before[r.Name] && !followed[r.Name] }); i >= 0 {
				rule, followed[infos[i].Name] = infos[i].Name, true
			} else if turn%40 != 0 {
				watched.Step(in)
				return
			}
			inquiry, err := watched.Inquire(rule)
			if err != nil {
				t.Fatal(err)
			}
			if got := outputLines(watched.Step(in)); !slices.Equal(got, want) {
				t.Fatalf("%s: following %s, %q gives %q, not %q", script.path, rule, journal.FormatInput(in), got, want)
			}
			if got, want := inquiry.Take().Fired, after[rule]-before[rule]; uint64(got) != want {
				t.Errorf("%s: %s fired %d times, not %d", script.path, rule, want, got)
			}
			if _, err := inquiry.Now(); err != nil {
				t.Errorf("%s: %v", script.path, err)
			}
		})
	}
	if len(followed) < len(infos)*3/4 {
		t.Errorf("only %d of %d rules were followed as they fired", len(followed), len(infos))
	}
}
