package console

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/daemon/daemontest"
	"github.com/tappet-rail/tappet/internal/diagram"
)

func TestAppearance(t *testing.T) {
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
		{"status W1 trailed", "W1 symbol", "trailed alarm"},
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
		if !fresh {
			scenario = "all clear;" + scenario
		}
		recording := record(t, strings.NewReader(strings.ReplaceAll(scenario, ";", "\n")))
		drawn := newPicture(recording.station)
		f, err := recording.frame(drawn, recording.steps)
		daemontest.Check(t, err)
		index := slices.IndexFunc(drawn.parts, func(p diagram.Part) bool {
			shape := []string{diagram.Rail: "rail", diagram.Blade: "blade", diagram.Curve: "curve", diagram.Symbol: "symbol"}[p.Shape]
			return strings.HasPrefix(fmt.Sprintln(p.Node.Name, shape, p.Port), c.part+" ") || fmt.Sprintln(p.Node.Name, shape, p.Port) == c.part+"\n"
		})
		if index < 0 || f.Parts[index] != c.want {
			t.Errorf("after %q, %s (part %d) is %q, want %q", c.scenario, c.part, index, f.Parts[index], c.want)
		}
		for class := range strings.FieldsSeq(c.want) {
			if !strings.Contains(diagram.StyleSheet, "."+class) {
				t.Errorf("the class %s has no style", class)
			}
		}
	}
}
