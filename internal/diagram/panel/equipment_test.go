package panel

import (
	"testing"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/rules"
)

func TestEquipmentAndAspectsShowTheirStates(t *testing.T) {
	millford, err := station.Load("../../../examples/millford.yaml")
	if err != nil {
		t.Fatal(err)
	}
	drawn := New(millford)
	for _, c := range []struct{ name, report, want string }{
		{"Mill", "crossing-open", ""}, {"Mill", "crossing-closing", "lowering"}, {"Mill", "crossing-secured", "secured"}, {"Mill", "stale", "undefined"},
		{"Frame", "key-held", "held"}, {"Frame", "key-released", ""}, {"Frame", "key-released; status Frame key-out", "key-out"},
		{"ToEast", "outgoing free", "outgoing"}, {"ToEast", "incoming occupied", "incoming occupied"}, {"ToEast", "no-direction", "no-direction"},
		{"a", "yellow", "yellow"}, {"A", "double-yellow", "double-yellow"}, {"A", "green speed=60", "proceed speed-60"},
	} {
		view := viewAfter(t, millford, rules.Config{}, "all clear; status "+c.name+" "+c.report)
		if got := drawn.Paint(view)[drawn.PartsNamed(c.name)[0]]; got != c.want {
			t.Errorf("%s %s is shown as %q, want %q", c.name, c.report, got, c.want)
		}
	}
}
