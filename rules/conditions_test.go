package rules

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
)

// shippedClauses lists the names of the default clauses.
func shippedClauses() []string {
	var names []string
	for _, parts := range DefaultConditions().clauses {
		for _, part := range parts {
			names = append(names, part.name)
		}
	}
	return names
}

// conditionsWithout returns the default conditions less one clause, unvetted.
func conditionsWithout(t testing.TB, name string) *Conditions {
	t.Helper()
	if !slices.Contains(shippedClauses(), name) {
		t.Fatalf("no clause %s", name)
	}
	var clauses conditionClauses
	for which, parts := range DefaultConditions().clauses {
		clauses[which] = slices.DeleteFunc(slices.Clone(parts), func(c clause) bool { return c.name == name })
	}
	c, err := compileConditions("without "+name, clauses)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// conditionsByHand says in Go what the default file says in formulas.
func conditionsByHand(which condition, s situation) bool {
	is := func(mask situation) bool { return s&mask != 0 }
	lies := is(solllage)
	switch which {
	case zpzRoute:
		return !is(fwelB|bsp|aufgefahren) && (lies || !is(dwelB|flelB|elV|usp)) && (!is(dwelB) || is(dwDurchfahrt))
	case zpzOverlap:
		wrongButShared := !is(fwelB|flelB|usp) && (is(dwelB) && !is(bhss|spitz) || !is(dwelB|elV))
		return !is(bsp|aufgefahren) && (lies || wrongButShared) && is(fwelB) == is(elDurchfahrt) && (!is(elDurchfahrt) || !is(dwelB))
	case zpzFlank:
		return !is(aufgefahren) && (lies || !is(fwelB|dwelB|flelB|elV|usp))
	case umbp:
		return is(frei) && !is(aufgefahren) && (lies || !is(elV|usp))
	default:
		return is(freiGFM) || is(alleFLSchutzbieten) && is(eineFLSchutzeinnehmen)
	}
}

func TestCompiledConditionsAgreeWithDirectEvaluation(t *testing.T) {
	c := DefaultConditions()
	for i, name := range conditionNames {
		which, formula := condition(i), allOf(c.clauses[i])
		bits := map[*logic.Attribute]int{}
		for _, a := range formula.Attributes() {
			bits[a] = slices.Index(attributeNames[:], a.Name)
		}
		for s := range situation(1 << len(attributeNames)) {
			value := func(a *logic.Attribute) int64 { return int64(s >> bits[a] & 1) }
			got := c.admits(which, s)
			if got != formula.Holds(value) || got != conditionsByHand(which, s) {
				t.Fatalf("%s gives %v for %v", name, got, s.describe(suppliedAttributes[which]))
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
			for _, r := range c.refusals(which, s) {
				failed = append(failed, r.Clause)
			}
			if !slices.Equal(failed, want) {
				t.Fatalf("%v fails %v, want %v", s.describe(suppliedAttributes[which]), failed, want)
			}
		}
	}
}

func TestRefusalsNameOnlyTheAttributesThatDecide(t *testing.T) {
	for _, test := range []struct {
		which condition
		s     situation
		want  refusal
	}{
		{zpzRoute, fwelB | solllage | elV, refusal{"ZPZ-Fahrweg/2.2.1", "held-by-route", []string{"FWELb=Y"}}},
		{zpzOverlap, dwelB | bhss, refusal{"ZPZ-DWeg/1.7", "held-by-overlap", []string{"Solllage=N", "BHSS=Y", "DWELb=Y"}}},
		{zpzFlank, flelB, refusal{"ZPZ-Flankenschutz/beansprucht", "held-in-other-position", []string{"Solllage=N", "FLELb=Y"}}},
		{umbp, solllage, refusal{"UMBP/3.2a", "not-movable", []string{"Frei=N"}}},
	} {
		if got := DefaultConditions().refusals(test.which, test.s); !reflect.DeepEqual(got, []refusal{test.want}) {
			t.Errorf("got %v, want %v", got, test.want)
		}
	}
	if zero := new(Conditions); zero.admits(umbp, frei) || len(zero.refusals(umbp, frei)) == 0 {
		t.Error("the zero Conditions must refuse, and say so")
	}
}

func TestEveryShippedClauseMatters(t *testing.T) {
	shipped := DefaultConditions()
	for _, name := range shippedClauses() {
		if c := conditionsWithout(t, name); reflect.DeepEqual(c.programs, shipped.programs) || c.Hash() == shipped.Hash() {
			t.Errorf("nothing changes without %s", name)
		}
	}
}

func loadConditionText(t *testing.T, name, text string) (*Conditions, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return LoadConditions(path)
}

func TestConditionsHashFollowsMeaningNotSpelling(t *testing.T) {
	respelt := strings.NewReplacer("Usp => Solllage", "Solllage ∨ ¬Usp # alike", "~FWELb", "~FWEL(b)", "\n", "\r\n").Replace(builtin.Default)
	if c, err := loadConditionText(t, "respelt", respelt); err != nil || c.Hash() != DefaultConditions().Hash() {
		t.Errorf("respelt conditions: %v", err)
	}
	stricter := strings.Replace(builtin.Default, "DWELb => Solllage | (~BHSS & ~Spitz)", "DWELb => Solllage", 1)
	c, err := loadConditionText(t, "stricter", stricter)
	if err != nil || c.Hash() == DefaultConditions().Hash() || c.admits(zpzOverlap, dwelB) {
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
	c := DefaultConditions()
	if n := testing.AllocsPerRun(100, func() { c.admits(zpzOverlap, dwelB|spitz) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

// BenchmarkZPZ evaluates the largest condition on all its situations in turn.
func BenchmarkZPZ(b *testing.B) {
	c := DefaultConditions()
	b.Run("compiled", func(b *testing.B) {
		b.ReportAllocs()
		for s := situation(0); b.Loop(); s++ {
			c.admits(zpzOverlap, s)
		}
	})
	b.Run("formula", func(b *testing.B) {
		formula, bits := allOf(c.clauses[zpzOverlap]), map[*logic.Attribute]int{}
		for _, a := range formula.Attributes() {
			bits[a] = slices.Index(attributeNames[:], a.Name)
		}
		b.ReportAllocs()
		for s := situation(0); b.Loop(); s++ {
			formula.Holds(func(a *logic.Attribute) int64 { return int64(s >> bits[a] & 1) })
		}
	})
}
