package conditions

import (
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
	"reflect"
	"strings"
	"testing"
)

const umbpTable = `Stricter: a closed point stays too;;;;;;

;R1;R2;R3;R4;R5;Rule 6
Frei;J;J;J;J;N;J
Bsp;N;N;N;N;-;J
EL(v);-;J;-;N;-;-
Usp;-;-;J;N;-;-
Solllage;J;N;N;N;-;-
UMBP;J;N;N;J;N;N
`

func TestATableReplacesTheConditionThatItsActionNames(t *testing.T) {
	c, err := loadConditionText(t, "umbp", umbpTable)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(c.String(), "replaces UMBP;") {
		t.Errorf("it says %q", c)
	}
	for s := range Situation(1 << len(attributeNames)) {
		want := s&Frei != 0 && s&Bsp == 0 && (s&Solllage != 0 || s&(ELv|Usp) == 0)
		if c.Admits(UMBP, s) != want || c.Admits(ZPZOverlap, s) != DefaultSet().Admits(ZPZOverlap, s) {
			t.Fatalf("wrong on %v", describeSituation(s, s))
		}
	}
	want := []Refusal{{Clause: "UMBP/Rule-6", Reason: "refused-by-table", Attributes: []string{"Bsp=Y", "Frei=Y"}}}
	if got := c.Refusals(UMBP, Frei|Bsp); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestUnfitTablesAreRefused(t *testing.T) {
	for _, test := range []struct{ old, edited, want string }{
		{"Usp;-;-;J;N;-;-", "Usp;-;-;J;N;J;-", "incomplete: no rule covers Frei=N Usp=N"},
		{"Usp;-;-;J;N;-;-", "Usp;-;-;J;-;-;-", "contradictory: R3 and R4 decide differently on Frei=Y Bsp=N ELv=N Usp=Y Solllage=N"},
		{"UMBP;J;N;N;J;N;N", "UMBP;J;N;N;J;J;N", "counterexample: it admits"},
		{"UMBP;J;N;N;J;N;N", "UMBP;J;J;J;J;J;J", "UMBP/free"},
		{"UMBP;J;N;N;J;N;N", "UMBP;N;N;N;N;N;N", "admits no situation"},
		{"Bsp;", "Regen;", "uses Regen, which Tappet cannot supply"},
		{"UMBP;", "Result;", "named after the condition that it replaces"},
		{"Usp;-;-;J", "Usp;-;;J", "cell C7: rule R2 has an empty cell"},
	} {
		_, err := loadConditionText(t, "t.csv", strings.Replace(umbpTable, test.old, test.edited, 1))
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %s", test.edited, err, test.want)
		}
	}
}
