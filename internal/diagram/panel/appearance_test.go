package panel

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/diagram"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/rules"
)

// viewAfter plays scenario lines that semicolons part.
func viewAfter(t *testing.T, station *facts.Station, config rules.Config, scenario string) rules.View {
	t.Helper()
	channel, err := rules.NewChannel(station, config)
	if err == nil {
		err = journal.RunScenario(strings.NewReader(strings.ReplaceAll(scenario, ";", "\n")), channel.Step, io.Discard)
	}
	if err != nil {
		t.Fatal(err)
	}
	return channel.View()
}

func TestAppearance(t *testing.T) {
	station := examples.Station()
	drawn := New(station)
	const setAN3 = "route A-N3; status W2 right; status W3 right; status D1 right; status W5 right; status W6 right"
	for _, c := range []struct{ scenario, part, want string }{
		{"", "T1", ""},
		{"", "Dock", "undetected"},
		{"status T1 occupied", "T1", "occupied"},
		{"status T1 stale", "T1", "undefined"},
		{"fresh; status T1 free", "T1", "undefined"}, // its other states are still unknown
		{"block T1", "T1", "blocked"},
		{"", "W1 blade left", ""},
		{"", "W1 blade right", "open"},
		{"status W1 moving", "W1 blade left", "open"},
		{"status W1 moving", "W1 symbol", "moving"},
		{"status W1 stale", "W1 blade left", "undefined open"},
		{"fresh; status W1 left", "W1 symbol", "undefined"},
		{"status W1 trailed", "W1 symbol", "trailed barred alarm danger"},
		{"status W1 trailed; status W1 left", "W1 symbol", "barred"},
		{"status T2 occupied; status T2 free; wait 3s", "T2", "lost alarm danger"},
		{"fresh;", "T1", "unjudged undefined"},
		{"follow; status T1 free", "T1", ""}, // a recorder tells no more
		{"follow; status A stop", "A symbol", "stop"},
		{"follow; status T1 free; status T1 stale", "T1", "undefined"},
		{"block T2; route A-N2; primary accepted", "T12", "route unconsented"},
		{"route A-N3; wait 11s", "W2 symbol", "alarm"},
		{"lock W1", "W1 symbol", "single-lock"},
		{"status D1 right", "D1 symbol", "on"},
		{"status A dark", "A symbol", "dark"},
		{"fresh; status A stop", "A symbol", "undefined"},
		{"fresh; status A proceed", "A symbol", "proceed"},
		{"status A lamps-degraded", "A symbol", "stop lamp-fault"},
		{"route A-N3", "T3", "route reserved"},
		{"route A-N3", "W2 symbol", "consent"},
		{setAN3, "T3", "route"},
		{setAN3, "A symbol", "stop consent"},
		{setAN3, "W2 symbol", "interlocked"},
		{setAN3, "W2 curve sw", "closed route"},
		{setAN3, "W2 curve nw", "closed"},
		{setAN3, "W2 blade sw", "open"},
		{setAN3, "W2 rail ne", ""},
		{setAN3, "W4 blade left", "overlap"},
		{setAN3, "W4 rail right", ""},
		{setAN3, "S1 symbol", "stop flank"},
		{"route A-N2", "W3 rail nw", "flank"},
		{"route A-N2; cancel A-N2", "W3 rail nw", ""},
	} {
		scenario, fresh := strings.CutPrefix(c.scenario, "fresh;")
		scenario, follow := strings.CutPrefix(scenario, "follow;")
		if !fresh && !follow {
			scenario = "all clear;" + scenario
		}
		painted := drawn.Paint(viewAfter(t, station, rules.Config{Follow: follow}, scenario))
		index := slices.IndexFunc(drawn.Parts, func(p diagram.Part) bool {
			shape := []string{diagram.Rail: "rail", diagram.Blade: "blade", diagram.Curve: "curve", diagram.Symbol: "symbol"}[p.Shape]
			return strings.HasPrefix(fmt.Sprintln(p.Node.Name, shape, p.Port), c.part+" ") || fmt.Sprintln(p.Node.Name, shape, p.Port) == c.part+"\n"
		})
		if index < 0 || painted[index] != c.want {
			t.Errorf("after %q, %s (part %d) is %q, want %q", c.scenario, c.part, index, painted[index], c.want)
		}
		for class := range strings.FieldsSeq(c.want) {
			if !strings.Contains(diagram.StyleSheet, "."+class) {
				t.Errorf("the class %s has no style", class)
			}
		}
	}
}
