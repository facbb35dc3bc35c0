package logic

import (
	"bytes"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/internal/sheet"
)

func requireMeaning(t *rapid.T, what string, f *Formula, holds predicate, attributes []*Attribute) {
	for _, s := range everySituation(attributes) {
		if f.Holds(s.value) != holds(s) {
			t.Fatalf("%s is %s, which is wrong on %v", what, f, s)
		}
	}
}

func TestFormulasKeepTheirMeaningInEveryForm(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		attributes := drawAttributes(t)
		f, holds := drawFormula(t, attributes)
		space := must(NewSpace(attributes))
		requireMeaning(t, "the parsed formula", f, holds, attributes)
		for what, form := range map[string]*Formula{"itself": f, "the DNF": must(space.DNF(f, 1000)), "the short form": must(space.Simplify(f, 1000))} {
			requireMeaning(t, what, must(ReadFile("f", []byte(form.Standalone("formula")))).Formula("formula"), holds, attributes)
		}
	})
}

func TestTablesAndCountsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		attributes := drawAttributes(t)
		f, holds := drawFormula(t, attributes)
		space := must(NewSpace(attributes))
		table, truth := must(space.Table(f, "Go", 1000)), must(space.TruthTable(f, "Go", 1000))
		var admitted int64
		for i, s := range everySituation(attributes) {
			covering := slices.DeleteFunc(slices.Clone(table.Rules), func(r Rule) bool { return !s.isIn(r.When, attributes) })
			if len(covering) != 1 || (covering[0].Then[0] == 1) != holds(s) {
				t.Fatalf("%v has the rules %v", s, covering)
			}
			if row := truth.Rules[i]; !s.isIn(row.When, attributes) || row.Then[0] != covering[0].Then[0] {
				t.Fatalf("row %d of the truth table is %v", i, row)
			}
			admitted += covering[0].Then[0]
		}
		if n := must(space.Count(f)); n.Int64() != admitted || space.Size().Int64() != int64(len(truth.Rules)) {
			t.Fatalf("counted %v of %v, want %d of %d", n, space.Size(), admitted, len(truth.Rules))
		}
		if want := rulesByBruteForce(attributes, everySituation(attributes), holds); len(table.Rules) != want || must(space.RuleCount(f)).Int64() != int64(want) {
			t.Fatalf("%d rules, want %d", len(table.Rules), want)
		}
		cells := drawCells(t, attributes)
		meeting := slices.DeleteFunc(slices.Clone(table.Rules), func(r Rule) bool { return !r.When.Meets(cells) })
		if got := must(space.RulesMeeting(f, cells, 1000)); !reflect.DeepEqual(got, meeting) {
			t.Fatalf("rules meeting %v: got %v, want %v", cells, got, meeting)
		}
		refusing := slices.DeleteFunc(slices.Clone(table.Rules), func(r Rule) bool { return r.Then[0] == 1 })
		if got := must(space.RefusingRules(f, 1000)); len(got)+len(refusing) > 0 && !reflect.DeepEqual(got, refusing) {
			t.Fatalf("refusing rules: got %v, want %v", got, refusing)
		}
	})
}

// rulesByBruteForce counts the paths of a reduced diagram from the truth table alone.
func rulesByBruteForce(attributes []*Attribute, situations []situation, holds predicate) (rules int) {
	if len(attributes) == 0 {
		return 1
	}
	var distinct [][]situation
	for part := range slices.Chunk(situations, len(situations)/int(attributes[0].Max-attributes[0].Min+1)) {
		alike := func(other []situation) bool {
			return slices.EqualFunc(part, other, func(a, b situation) bool { return holds(a) == holds(b) })
		}
		if !slices.ContainsFunc(distinct, alike) {
			distinct = append(distinct, part)
			rules += rulesByBruteForce(attributes[1:], part, holds)
		}
	}
	return rules
}

func TestBestOrderIsTheBestOfAll(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		attributes := drawAttributes(t)[:4]
		f, holds := drawFormula(t, attributes)
		best, optimal, err := BestOrder(f, attributes)
		other := rapid.Permutation(attributes).Draw(t, "other")
		if err != nil || !optimal || rulesByBruteForce(best, everySituation(best), holds) > rulesByBruteForce(other, everySituation(other), holds) {
			t.Fatalf("%v is worse than %v (%v, %v)", Names(best), Names(other), optimal, err)
		}
	})
}

func throughAFile(t *rapid.T, table *Table) *Table {
	var file bytes.Buffer
	format := rapid.SampledFrom([]sheet.Format{sheet.CSV, sheet.CSV, sheet.XLSX}).Draw(t, "format")
	grid := table.Grid(rapid.SampledFrom([]Language{"", German}).Draw(t, "meanings"))
	if err := sheet.Write(&file, format, sheet.Sheet{Rows: grid}); err != nil {
		t.Fatal(err)
	}
	read, err := NewFile().ReadTable("t", file.Bytes())
	if err != nil {
		t.Fatalf("%q: %v", grid, err)
	}
	return read
}

func TestFormulaToTableToFileToFormulaKeepsTheMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		attributes := drawAttributes(t)
		f, holds := drawFormula(t, attributes)
		table := must(must(NewSpace(f.Attributes())).Table(f, "Go", 1000))
		table.RulePerRow = rapid.Bool().Draw(t, "rows")
		text := throughAFile(t, table).Formula().String()
		requireMeaning(t, "the formula that came back", must(scopeOf(attributes).Parse(text)), holds, attributes)
	})
}

func TestAnyTableSurvivesAFile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := drawTable(t, drawAttributes(t))
		if read := throughAFile(t, table); !reflect.DeepEqual(read.Rules, table.Rules) {
			t.Fatalf("wrote %v, read %v", table.Rules, read.Rules)
		}
	})
}

func TestProgramsAgreeWithBruteForce(t *testing.T) {
	attributes := []*Attribute{NewBoolean("A"), NewBoolean("B"), NewBoolean("C"), NewBoolean("D")}
	rapid.Check(t, func(t *rapid.T) {
		f, holds := drawFormula(t, attributes)
		program := must(must(NewSpace(attributes)).Compile(f))
		verdict := func(bits uint32) bool {
			return holds(situation{"A": int64(bits & 1), "B": int64(bits >> 1 & 1), "C": int64(bits >> 2 & 1), "D": int64(bits >> 3)})
		}
		settles := func(bits, mask uint32) bool {
			for other := range uint32(16) {
				if other&mask == bits&mask && verdict(other) != verdict(bits) {
					return false
				}
			}
			return true
		}
		for bits := range uint32(16) {
			mask := program.Deciding(bits)
			if program.Admits(bits) != verdict(bits) || !settles(bits, mask) {
				t.Fatalf("wrong on %04b", bits)
			}
			for bit := uint32(1); bit < 16; bit <<= 1 {
				if mask&bit != 0 && settles(bits, mask&^bit) {
					t.Fatalf("on %04b, %04b is more than needed", bits, mask)
				}
			}
		}
	})
}
