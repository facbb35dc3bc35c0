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
