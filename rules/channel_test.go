package rules

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tappet-rail/tappet/engine"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
	"github.com/tappet-rail/tappet/rules/internal/reports"
	"github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

func newOperator(t *testing.T, stationName string) operator {
	t.Helper()
	channel, err := NewChannel(testStation(t, stationName), Config{})
	if err != nil {
		t.Fatal(err)
	}
	return operator{t, channel}
}

func TestAFaultInsideTheRulesTakesEverythingBack(t *testing.T) {
	darkSignal := engine.Test("is dark", func(s facts.AnySignal) bool { return s.Aspect() == facts.Dark })
	faults := map[string]func(r *engine.Rule){
		"a panic in an action": func(r *engine.Rule) {
			engine.When(r, darkSignal)
			r.Then(func(*engine.Firing) { panic("broken") })
		},
		"a panic in a condition": func(r *engine.Rule) {
			engine.When(r, darkSignal, engine.Test("panics", func(facts.AnySignal) bool { panic("broken") }))
			r.Then(func(*engine.Firing) {})
		},
		"a loop": func(r *engine.Rule) {
			signal := engine.When(r, darkSignal)
			r.Then(func(f *engine.Firing) { signal.Modify(f) })
		},
	}
	for name, build := range faults {
		t.Run(name, func(t *testing.T) {
			base, err := compile(append(definitions(), engine.Define("faulty", "It fails.", build)), adviceDefinitions())
			if err != nil {
				t.Fatal(err)
			}
			var faulted []bool
			p := player{base: base, after: func(c *Channel) *Channel {
				faulted = append(faulted, c.Stats().Faulted)
				return c
			}}
			got := p.play(t, transcript{name, "# station: loop\nall clear\nlock P2\nroute A-N1\nsubsidiary N1-East\n" +
				"status F dark\nall clear\ncheck A-N1\nacknowledge tappet\ncheck N1-East\nall clear\ncheck N2-East\ncheck N1-East\n"})
			_, got, _ = strings.Cut(got, "status F dark\n#> alarm tappet internal-fault ")
			cause, got, _ := strings.Cut(got, "\n")
			const want = `#> withdrawn A ; tappet internal-fault
#> aborted subsidiary N1-East ; tappet internal-fault
all clear
check A-N1
#> rejected check A-N1 ; tappet internal-fault
acknowledge tappet
#> accepted acknowledge tappet
#> cleared tappet internal-fault
check N1-East
#> rejected check N1-East ; N1 undefined not reported (checkDefined) ; P2 undefined position,interlock,interdiction (checkDefined) ; T3 undefined not reported (checkDefined) ; L2 undefined not reported (checkDefined)
all clear
check N2-East
#> rejected check N2-East ; P2 single-locked lies left Solllage=N Usp=Y (ZPZ-Fahrweg/Usp)
check N1-East
#> accepted check N1-East
`
			if got != want || !strings.Contains(cause, "faulty") {
				t.Errorf("cause %q, then:\n%s", cause, got)
			}
			if slices.Index(faulted, true) != 4 || faulted[7] {
				t.Errorf("faulted after each step: %v", faulted)
			}
		})
	}
}

func TestAConfiguredSourceIsSupervisedFromTheStart(t *testing.T) {
	p := shippedPlayer(t)
	p.config = Config{Supervise: []string{"west", "west"}, Times: Times{Source: time.Second}}
	p.check(t, transcript{"supervise", "# station: loop\nall clear\nwait 999ms\nwait 1ms\n#> alarm west source-silent nothing heard for 1s\n"})
}

func TestSourcesAreBounded(t *testing.T) {
	o := newOperator(t, "loop")
	for i := range reports.MaxSources + 10 {
		o.channel.Step(&messages.Input{Source: strings.Repeat("s", i%100) + string(rune('a'+i/100)), Body: &messages.Input_Heartbeat{Heartbeat: &messages.Heartbeat{}}})
	}
	if got := len(o.channel.Stats().Supervised); got != reports.MaxSources {
		t.Errorf("%d sources", got)
	}
}

func TestATimeoutCarriesItsDeadlineAndTimeNeverRunsBack(t *testing.T) {
	o := newOperator(t, "loop")
	at := func(seconds int64, line string) []*messages.Output {
		in, err := journal.ParseInput(line)
		if err != nil {
			t.Fatal(err)
		}
		in.Sequence, in.TimeUnixNano = uint64(seconds), seconds*1e9
		return o.channel.Step(in)
	}
	if _, ok := o.channel.NextDeadline(); ok {
		t.Error("an idle channel has a deadline")
	}
	at(100, "all clear")
	at(40, "subsidiary A-N1")
	if deadline, _ := o.channel.NextDeadline(); deadline != 130e9 {
		t.Errorf("deadline %d", deadline)
	}
	outputs := at(500, "confirm A-N1")
	if len(outputs) != 2 || outputs[0].GetTimeUnixNano() != 130e9 || outputs[0].GetSequence() != 500 ||
		outputs[1].GetTimeUnixNano() != 500e9 || outputs[1].GetReply().GetVerdict() != vocabulary.Rejected {
		t.Errorf("got %v", outputs)
	}
}

func TestViewAndStats(t *testing.T) {
	o := newOperator(t, "loop")
	for _, line := range []string{"all clear", "route A-N1", "subsidiary N1-East", "status F proceed", "status P1 trailed"} {
		o.say(line)
	}
	view, stats := o.channel.View(), o.channel.Stats()
	if len(view.Routes) != 1 || view.Routes[0].State != "locked" || len(view.Consents) != 0 || len(view.Alarms) != 1 || len(view.Pending) != 1 {
		t.Errorf("view %v %v %v %v", view.Routes, view.Consents, view.Alarms, view.Pending)
	}
	point := view.Elements[slices.IndexFunc(view.Elements, func(e ElementView) bool { return e.Node.Name == "P1" })]
	if want := (Hold{view.Routes[0].Route, facts.RoleRoute, facts.Left, true}); point.State.Position != facts.Trailed || !slices.Equal(point.Holds, []Hold{want}) {
		t.Errorf("P1 is %v", point)
	}
	if stats.Routes["locked"] != 1 || stats.Alarms["trailed"] != 1 || stats.Alarms["proceed-without-consent"] != 0 || stats.Firings["reserve"] != 1 {
		t.Errorf("stats %v", stats)
	}
}

// The paper walks a route with five rules, and checks occupancy with one.
func TestFiveRulesWalkAndOneChecksOccupancy(t *testing.T) {
	o := newOperator(t, "example")
	o.say("all clear")
	for _, section := range o.channel.desk.Station.Sections {
		o.say("status", section.Name, "occupied")
	}
	objectors := map[string]bool{}
	for _, route := range o.channel.desk.Station.Routes {
		for _, finding := range o.ask(vocabulary.Pending, "subsidiary", route.Name).GetFindings() {
			if finding.GetKind() == vocabulary.KindNotFree {
				objectors[finding.GetRule()] = true
			}
		}
	}
	var walkers []string
	for _, info := range o.channel.bases.deciding.Rules() {
		if info.Phase == vocabulary.Walking && o.channel.Stats().Firings[info.Name] > 0 {
			walkers = append(walkers, info.Name)
		}
	}
	if len(walkers) != 5 || len(objectors) != 1 {
		t.Errorf("walking: %v; occupancy: %v", walkers, objectors)
	}
}

func TestABadSetUpIsRefused(t *testing.T) {
	stray := &facts.Node{Name: "Stray", Kind: facts.KindMainSignal}
	for want, try := range map[string]func() (*Channel, error){
		"no station":  func() (*Channel, error) { return NewChannel(nil, Config{}) },
		"is negative": func() (*Channel, error) { return NewChannel(&facts.Station{}, Config{Times: Times{Grace: -1}}) },
		"route r refers to a node": func() (*Channel, error) {
			return NewChannel(&facts.Station{Routes: []*facts.Route{{Name: "r", Start: stray, Goal: stray}}}, Config{})
		},
	} {
		if _, err := try(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAFaultInAdviceWithdrawsNoConsent(t *testing.T) {
	asksCollisions := vocabulary.Asks(messages.Verb_VERB_COLLISIONS)
	for name, act := range map[string]func(*engine.Firing, engine.Var[*vocabulary.Request]){
		"a panic": func(*engine.Firing, engine.Var[*vocabulary.Request]) { panic("broken") },
		"a loop":  func(f *engine.Firing, q engine.Var[*vocabulary.Request]) { q.Modify(f) },
	} {
		faulty := engine.Define("faulty", "It fails.", func(r *engine.Rule) {
			question := engine.When(r, asksCollisions)
			r.Then(func(f *engine.Firing) { act(f, question) })
		})
		base, err := compile(definitions(), append(adviceDefinitions(), faulty))
		if err != nil {
			t.Fatal(err)
		}
		var last *Channel
		p := player{base: base, after: func(c *Channel) *Channel { last = c; return c }}
		got := p.play(t, transcript{name, "# station: loop\nall clear\nroute A-N1\ntrain X T1\ncollisions\ntrain X\n"})
		if !strings.Contains(got, "collisions\n#> rejected collisions ; tappet advice-fault") || !strings.HasSuffix(got, "#> accepted train X\n") ||
			len(last.View().Consents) != 1 || last.Stats().Faulted {
			t.Errorf("after %s:\n%s", name, got)
		}
	}
}
