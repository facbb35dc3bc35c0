package conditions

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
	. "github.com/tappet-rail/tappet/rules/internal/vocabulary"
)

func conditionsWithout(t testing.TB, name string) *Set {
	t.Helper()
	set, err := DefaultSet().Without(name)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// conditionsByHand says in Go what the default file says in formulas.
func conditionsByHand(which Question, s Situation) bool {
	is := func(mask Situation) bool { return s&mask != 0 }
	lies := is(Solllage)
	switch which {
	case ZPZRoute:
		return !is(FWELb|Bsp|Aufgefahren) && (lies || !is(DWELb|FLELb|ELv|Usp)) && (!is(DWELb) || is(DWDurchfahrt))
	case ZPZOverlap:
		wrongButShared := !is(FWELb|FLELb|Usp) && (is(DWELb) && !is(BHSS|Spitz) || !is(DWELb|ELv))
		return !is(Bsp|Aufgefahren) && (lies || wrongButShared) && is(FWELb) == is(ELDurchfahrt) && (!is(ELDurchfahrt) || !is(DWELb))
	case ZPZFlank:
		return !is(Aufgefahren) && (lies || !is(FWELb|DWELb|FLELb|ELv|Usp))
	case UMBP:
		return is(Frei) && !is(Aufgefahren) && (lies || !is(ELv|Usp))
	default:
		return is(FreiGFM) || is(AlleFLSchutzbieten) && is(EineFLSchutzeinnehmen)
	}
}

func TestCompiledConditionsAgreeWithDirectEvaluation(t *testing.T) {
	c := DefaultSet()
	for i, name := range conditionNames {
		which, formula := Question(i), allOf(c.clauses[i])
		bits := map[*logic.Attribute]int{}
		for _, a := range formula.Attributes() {
			bits[a] = slices.Index(attributeNames[:], a.Name)
		}
		for s := range Situation(1 << len(attributeNames)) {
			value := func(a *logic.Attribute) int64 { return int64(s >> bits[a] & 1) }
			got := c.Admits(which, s)
			if got != formula.Holds(value) || got != conditionsByHand(which, s) {
				t.Fatalf("%s gives %v for %v", name, got, describeSituation(s, suppliedAttributes[which]))
			}
			if s&^suppliedAttributes[which] != 0 {
				continue
			}
			var want, failed []string
			for _, part := range c.clauses[which] {
				if !part.formula.Holds(value) {
					want = append(want, part.name)
				}
			}
			for _, r := range c.Refusals(which, s) {
				failed = append(failed, r.Clause)
			}
			if !slices.Equal(failed, want) {
				t.Fatalf("%v fails %v, want %v", describeSituation(s, suppliedAttributes[which]), failed, want)
			}
		}
	}
}

func TestRefusalsNameOnlyTheAttributesThatDecide(t *testing.T) {
	for _, test := range []struct {
		which Question
		s     Situation
		want  Refusal
	}{
		{ZPZRoute, FWELb | Solllage | ELv, Refusal{Clause: "ZPZ-Fahrweg/2.2.1", Reason: "held-by-route", Attributes: []string{"FWELb=Y"}}},
		{ZPZOverlap, DWELb | BHSS, Refusal{Clause: "ZPZ-DWeg/1.7", Reason: "held-by-overlap", Attributes: []string{"Solllage=N", "BHSS=Y", "DWELb=Y"}}},
		{ZPZFlank, FLELb, Refusal{Clause: "ZPZ-Flankenschutz/beansprucht", Reason: "held-in-other-position", Attributes: []string{"Solllage=N", "FLELb=Y"}}},
		{UMBP, Solllage, Refusal{Clause: "UMBP/3.2a", Reason: "not-movable", Attributes: []string{"Frei=N"}}},
	} {
		if got := DefaultSet().Refusals(test.which, test.s); !reflect.DeepEqual(got, []Refusal{test.want}) {
			t.Errorf("got %v, want %v", got, test.want)
		}
	}
	if zero := new(Set); zero.Admits(UMBP, Frei) || len(zero.Refusals(UMBP, Frei)) == 0 {
		t.Error("the zero Conditions must refuse, and say so")
	}
}

func TestEveryShippedClauseMatters(t *testing.T) {
	shipped := DefaultSet()
	for _, name := range DefaultSet().ClauseNames() {
		if c := conditionsWithout(t, name); reflect.DeepEqual(c.programs, shipped.programs) || c.Hash() == shipped.Hash() {
			t.Errorf("nothing changes without %s", name)
		}
	}
}

func loadConditionText(t *testing.T, name, text string) (*Set, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return LoadSet(path)
}

func TestConditionsHashFollowsMeaningNotSpelling(t *testing.T) {
	respelt := strings.NewReplacer("Usp => Solllage", "Solllage ∨ ¬Usp # alike", "~FWELb", "~FWEL(b)", "\n", "\r\n").Replace(builtin.Default)
	if c, err := loadConditionText(t, "respelt", respelt); err != nil || c.Hash() != DefaultSet().Hash() {
		t.Errorf("respelt conditions: %v", err)
	}
	stricter := strings.Replace(builtin.Default, "DWELb => Solllage | (~BHSS & ~Spitz)", "DWELb => Solllage", 1)
	c, err := loadConditionText(t, "stricter", stricter)
	if err != nil || c.Hash() == DefaultSet().Hash() || c.Admits(ZPZOverlap, DWELb) {
		t.Errorf("stricter conditions: %v", err)
	}
}

func TestUnfitConditionFilesAreRefused(t *testing.T) {
	for _, test := range []struct{ old, edited, want string }{
		{"~(ELv | Usp)", "~(ELv & Usp)", "counterexample: it admits Solllage=N Usp=Y ELv=N Aufgefahren=N Frei=Y"},
		{"ZPZ-Fahrweg/2.2.1 = ~FWELb", "ZPZ-Fahrweg/2.2.1 = true", "safety requirement ZPZ-Fahrweg/one-route"},
		{"UMBP/Aufgefahren = ~Aufgefahren", "UMBP/Aufgefahren = ~Frei", "UMBP admits no situation, because of UMBP/3.2a and UMBP/Aufgefahren"},
		{"UMBP-Grenzzeichen/3.3 =", "UMBP-Grenzzeiche/3.3 =", "incomplete: there is no condition UMBP-Grenzzeichen"},
		{"ZPZ-DWeg/Aufgefahren =", "ZPZ-Dweg/Aufgefahren =", `would never be asked`},
		{"ZPZ-DWeg/Bsp = ~Bsp", "ZPZ-DWeg/Bsp = ~Bsp & Frei", "ZPZ-DWeg uses Frei, which Tappet cannot supply"},
		{"ZPZ-DWeg/Bsp = ~Bsp", "ZPZ-DWeg/Bsp = ~Bps", `"Bps" is not declared; did you mean "Bsp"?`},
		{"reason: fouled", "reason: accepted", "must each be one word"},
		{"reason: fouled", "reason: two words", "must each be one word"},
	} {
		_, err := loadConditionText(t, "edited", strings.Replace(builtin.Default, test.old, test.edited, 1))
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %s", test.edited, err, test.want)
		}
	}
}

func TestConditionsEvaluateWithoutAllocation(t *testing.T) {
	c := DefaultSet()
	if n := testing.AllocsPerRun(100, func() { c.Admits(ZPZOverlap, DWELb|Spitz) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// BenchmarkZPZ evaluates the largest condition on all its situations in turn.
func BenchmarkZPZ(b *testing.B) {
	c := DefaultSet()
	b.Run("compiled", func(b *testing.B) {
		b.ReportAllocs()
		for s := Situation(0); b.Loop(); s++ {
			c.Admits(ZPZOverlap, s)
		}
	})
	b.Run("formula", func(b *testing.B) {
		formula, bits := allOf(c.clauses[ZPZOverlap]), map[*logic.Attribute]int{}
		for _, a := range formula.Attributes() {
			bits[a] = slices.Index(attributeNames[:], a.Name)
		}
		b.ReportAllocs()
		for s := Situation(0); b.Loop(); s++ {
			formula.Holds(func(a *logic.Attribute) int64 { return int64(s >> bits[a] & 1) })
		}
	})
}
