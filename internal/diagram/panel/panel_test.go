package panel

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts/station"
	"github.com/tappet-rail/tappet/rules"
)

func TestAStillShowsTheSurroundingsOfItsSubject(t *testing.T) {
	var elements, links string
	for i := range 100 {
		elements, links = fmt.Sprintf("%s, T%d: track", elements, i), fmt.Sprintf("%s, T%d", links, i)
	}
	big, err := station.Parse("big.yaml", []byte("tappet: 1\nelements: {W: end, E: end"+elements+"}\nlinks: [[W"+links+", E]]\ndiagram: {rows: 1}"))
	if err != nil {
		t.Fatal(err)
	}
	near, far := "T90", "T10"
	still := New(big).Still(viewAfter(t, big, rules.Config{}, "all clear; status "+near+" occupied"), "no such name", near)
	if want := ` finding"><g class="occupied" data-name="` + near + `"`; !strings.Contains(still, want) {
		t.Errorf("the still lacks %s", want)
	}
	if strings.Contains(still, `data-name="`+far+`"`) || strings.Contains(still, ` id="`) {
		t.Errorf("the still holds %s from the other end, or an id that would clash with the next still's", far)
	}
}

func TestAFollowedRouteIsShownThoughNoTableHasIt(t *testing.T) {
	line, err := station.Parse("line.yaml", []byte(`
tappet: 1
elements: {W: end, T0: track, A: main-signal, T1: track, B: main-signal, T2: track, E: end}
links: [[W, T0, A>, T1, B>, T2, E]]
routes: {}`))
	if err != nil {
		t.Fatal(err)
	}
	drawn := New(line)
	painted := drawn.Paint(viewAfter(t, line, rules.Config{Follow: true}, "all clear; status A proceed"))
	if held, beyond := painted[drawn.PartsNamed("T1")[0]], painted[drawn.PartsNamed("T2")[0]]; held != "route" || beyond != "" {
		t.Errorf("T1 is %q and T2 is %q", held, beyond)
	}
}
