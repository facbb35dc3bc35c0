package workbench

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic"
)

// These tests follow the thesis example by example, on the files under examples/logic.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func example(name string) Input {
	name, part, _ := strings.Cut(name, ":")
	return Input{Name: name, Data: must(os.ReadFile("../../../examples/logic/" + name)), Part: part}
}

func thesis(part string) Input { return example("thesis.conditions:" + part) }

func TestRequirement17(t *testing.T) {
	for order, want := range map[string]int{"DWELb Solllage Spitz BHSS": 5, "Spitz BHSS Solllage DWELb": 7} {
		b := must(Open(Options{Order: strings.Fields(order)}, thesis("1.7")))
		r := must(b.Table(b.Subjects[0], TableOptions{}))
		if len(r.Rules) != want || r.Admitted.Int64() != 13 || r.Situations.Int64() != 16 || strings.Join(r.Conditions, " ") != order {
			t.Errorf("%s: %d rules admit %v of %v", order, len(r.Rules), r.Admitted, r.Situations)
		}
		if best := must(b.Table(b.Subjects[0], TableOptions{BestOrder: true})); len(best.Rules) != 5 {
			t.Errorf("the best order has %d rules", len(best.Rules))
		}
	}
	b := must(Open(Options{}, thesis("1.7"), example("requirement-1.7.csv")))
	if !must(b.Compare(b.Subjects[0], b.Subjects[1])).Equivalent() {
		t.Error("the table differs from the formula")
	}
}

func TestSequentsOfTheThesis(t *testing.T) {
	for _, test := range []struct {
		name                string
		premise, conclusion Input
		order               string
		rules, failing      int64
		rows                []string // name, cells, rules of the premise, rules of the conclusion
	}{
		// The thesis calls the last row R10, and in example 10 R8. With Y first those
		// numbers belong to the rule in which FLELb is N, and both sides admit that.
		{"example 9", thesis("2.2.1"), thesis("2.4.1"), "DWELb Solllage BHSS Spitz Usp FWELb FLELb", 10, 22,
			[]string{"R4 YNNN--- R4 R3,R4,R5", "R7 NNN-Y-- R5 R3", "R8 NNN-NY- R5 R4", "R9 NNN-NNY R5 R6"}},
		{"example 9 reversed", thesis("2.4.1"), thesis("2.2.1"), "BHSS Solllage Usp FWELb DWELb FLELb Spitz", 4, 16,
			[]string{"R2 YN--Y-- R1 R2"}},
		{"example 10", thesis("Example10/2.2.1-part-1"), thesis("2.2.1a"), "FWELb DWELb FLELb Solllage ELDurchfahrt", 1, 0, nil},
		{"example 10 reversed", thesis("2.2.1a"), thesis("Example10/2.2.1-part-1"), "FWELb Solllage ELDurchfahrt DWELb FLELb", 8, 14,
			[]string{"R1 YYY-- R1 R1", "R4 NY-Y- R4 R2", "R6 NN-Y- R4 R2", "R7 NN-NY R4 R4"}},
		{"example 11", thesis("ZPZDWegGesamtzugstraße"), thesis("ZPZDWegElement"), "FWELb Solllage ELDurchfahrt DWELb BHSS Spitz FLELb Bsp Usp", 12, 6,
			[]string{"R8 NNNYNNNN- R14 R6,R8", "R11 NNNN--NNY R17 R6"}},
		{"example 12", thesis("2.2.1"), example("expected-2.2.1.csv"), "DWELb Solllage BHSS Spitz", 5, 1,
			[]string{"R4 YNNN R4 R4"}},
		{"the misprint in 3.2(a)", thesis("Printed3.2a"), thesis("3.2a"), "Frei Solllage ELv Usp", 6, 2,
			[]string{"R3 YNYN R3 R2", "R4 YNNY R4 R3"}},
	} {
		b := must(Open(Options{}, test.premise, test.conclusion))
		r := must(b.Implies(b.Subjects[0], b.Subjects[1]))
		var rows []string
		for _, c := range r.Counterexamples {
			rows = append(rows, strings.Join([]string{c.Name, c.When, strings.Join(c.PremiseRules, ","), strings.Join(c.ConclusionRules, ",")}, " "))
		}
		if strings.Join(r.Conditions, " ") != test.order || r.RuleCount.Int64() != test.rules || r.Failing.Int64() != test.failing ||
			r.Situations.Int64() != 1<<len(r.Conditions) || !slices.Equal(rows, test.rows) || r.Implies != (rows == nil) {
			t.Errorf("%s: %v, %v rules, %v situations fail, %q", test.name, r.Conditions, r.RuleCount, r.Failing, rows)
		}
	}
}

func TestFigures53And56(t *testing.T) {
	b := must(Open(Options{}, example("figure-5.6.csv"), example("figure-5.3b.csv")))
	if r := must(b.Check(b.Subjects[0])); !slices.Equal(r.Missing, []string{"NNY"}) || len(r.Contradictions) > 0 || r.Passed {
		t.Errorf("figure 5.6: %+v", r)
	}
	if r := must(b.Check(b.Subjects[1])); !slices.Equal(r.Contradictions, []string{"YYN"}) || !slices.Equal(r.Conflicts[0].Rules, []string{"R1", "R2"}) {
		t.Errorf("figure 5.3(b): %+v", r)
	}
}

func TestDomainKnowledgeOfFigure61(t *testing.T) {
	for _, skip := range []bool{false, true} {
		b := must(Open(Options{SkipImpossible: skip}, example("signal.conditions:SecondReading"), Input{Formula: "KS2 => Zs3"}))
		r := must(b.Check(b.Subjects[0]))
		if len(r.AdmitsImpossible) != 1 || r.AdmitsImpossible[0].Example != "KS1=Y KS2=Y" || !slices.Equal(r.AdmitsImpossible[0].Rules, []string{"R1"}) || r.Passed != skip {
			t.Errorf("skip %v: %+v", skip, r)
		}
		if got := must(b.Implies(b.Subjects[0], b.Subjects[1])).Implies; got != skip {
			t.Errorf("skip %v: implies is %v", skip, got)
		}
	}
}

// The shipped clause has an attribute for each quantifier, and must mean the same.
func TestRequirement33(t *testing.T) {
	file := must(logic.ReadFile("f", example("fouling.conditions").Data))
	shipped, _ := Builtin("default", "UMBP-Grenzzeichen")
	atoms := "(AlleFLSchutzbieten <=> FLSchutzbieten(W1) & FLSchutzbieten(W2)) & (EinsFLSchutzeinnehmen <=> FLSchutzeinnehmen(W1) | FLSchutzeinnehmen(W2))"
	b := must(Open(Options{Domain: &Input{Formula: atoms}, SkipImpossible: true}, example("fouling.conditions"), shipped))
	if len(file.Formula("3.3").Attributes()) != 5 || !must(b.Compare(b.Subjects[0], b.Subjects[1])).Equivalent() {
		t.Error("the quantified requirement differs from the shipped one")
	}
}
