package logic

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestCheckAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		attributes := drawAttributes(t)
		table := drawTable(t, attributes)
		var possible *Formula
		isPossible := func(situation) bool { return true }
		if rapid.Bool().Draw(t, "domain") {
			var holds predicate
			possible, holds = drawFormula(t, append(slices.Clone(attributes), NewBoolean("Other")))
			isPossible = func(s situation) bool {
				s["Other"] = 0
				without := holds(s)
				s["Other"] = 1
				return without || holds(s)
			}
		}
		found := must(table.Check(possible, 10_000))
		situations := slices.DeleteFunc(everySituation(attributes), func(s situation) bool { return !isPossible(s) })
		for region, wanted := range map[*Region]func(int) bool{
			&found.Missing:        func(n int) bool { return n == 0 },
			&found.Contradictions: func(n int) bool { return n > 1 },
		} {
			var total int64
			for _, s := range everySituation(attributes) {
				listed := len(slices.DeleteFunc(slices.Clone(region.Cells), func(c Cells) bool { return !s.isIn(c, attributes) }))
				if want := isPossible(s) && wanted(len(decisions(table, table.Rules, s))); listed > 1 || want != (listed == 1) {
					t.Fatalf("%v is listed %d times in %v", s, listed, region.Cells)
				}
				total += int64(listed)
			}
			if region.Situations.Int64() != total {
				t.Fatalf("counted %v situations, want %d", region.Situations, total)
			}
		}
		requirePairs(t, table, found, situations)
		requireRedundancy(t, table, found, situations)
	})
}

func requirePairs(t *rapid.T, table *Table, found *Findings, situations []situation) {
	var got, want [2][][2]int
	for i, first := range table.Rules {
		inFirst := slices.DeleteFunc(slices.Clone(situations), func(s situation) bool { return !s.isIn(first.When, table.Conditions) })
		for j, second := range table.Rules {
			if i < j && slices.ContainsFunc(inFirst, func(s situation) bool { return s.isIn(second.When, table.Conditions) }) {
				kind := map[bool]int{true: 1}[slices.Equal(first.Then, second.Then)]
				want[kind] = append(want[kind], [2]int{i, j})
			}
		}
	}
	for kind, pairs := range []Pairs{found.Conflicts, found.Overlaps} {
		for _, p := range pairs.Listed {
			got[kind] = append(got[kind], [2]int{p.First, p.Second})
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("conflicts and overlaps: got %v, want %v", got, want)
	}
}

// requireRedundancy holds that the redundant rules can all go, and then no other can.
func requireRedundancy(t *rapid.T, table *Table, found *Findings, situations []situation) {
	var full [][]string
	for _, s := range situations {
		full = append(full, decisions(table, table.Rules, s))
	}
	unchanged := func(rules []Rule) bool {
		return slices.EqualFunc(situations, full, func(s situation, want []string) bool { return slices.Equal(decisions(table, rules, s), want) })
	}
	kept := slices.Clone(table.Rules)
	for _, r := range slices.Backward(found.Redundant) {
		kept = slices.Delete(kept, r.Rule, r.Rule+1)
		for _, s := range situations {
			covers := func(i int) bool { return s.isIn(table.Rules[i].When, table.Conditions) }
			if covers(r.Rule) && !slices.ContainsFunc(r.By, covers) {
				t.Fatalf("%v is not covered on %v", r, s)
			}
		}
	}
	if !unchanged(kept) {
		t.Fatalf("the table changes without %v", found.Redundant)
	}
	for i, r := range kept {
		if unchanged(slices.Delete(slices.Clone(kept), i, i+1)) {
			t.Fatalf("%s is redundant too", r.Name)
		}
	}
}

func TestCompletingATableLeavesNothingMissing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := throughAFile(t, drawTable(t, drawAttributes(t)))
		before := must(table.Check(nil, 10_000))
		grid := table.GridWith(before.Missing.Cells)
		for i, row := range grid {
			for j, cell := range row {
				if cell == "?" {
					grid[i][j] = map[bool]string{true: "none", false: "N"}[strings.Contains(grid[0][j]+row[0], "Out")]
				}
			}
		}
		after := must(must(NewFile().TableFromGrid(grid)).Check(nil, 10_000))
		if len(after.Missing.Cells) > 0 || after.Conflicts.Total != before.Conflicts.Total || after.Overlaps.Total != before.Overlaps.Total {
			t.Fatalf("%q has %+v", grid, after)
		}
	})
}

// treeTable is a complete and consistent table as an engineer builds one: by
// splitting a case on a further question. Each split picks one of the first
// few open questions; the more that is, the less the branches agree on an order.
func treeTable(conditions, rules, choice int) *Table {
	random := rand.New(rand.NewPCG(1, uint64(choice)))
	table := &Table{Decisions: []*Attribute{NewBoolean("Go")}}
	for i := range conditions {
		table.Conditions = append(table.Conditions, NewBoolean(fmt.Sprintf("C%d", i+1)))
	}
	leaves := []Cells{make(Cells, conditions)}
	for len(leaves) < rules {
		leaf := leaves[random.IntN(len(leaves))]
		var open []int
		for i, cell := range leaf {
			if cell == nil {
				open = append(open, i)
			}
		}
		if len(open) > 0 {
			i, other := open[random.IntN(min(choice, len(open)))], slices.Clone(leaf)
			leaf[i], other[i] = yes, no
			leaves = append(leaves, other)
		}
	}
	for _, leaf := range leaves {
		table.add(leaf, random.IntN(2) == 0)
	}
	return table
}

// withFaults replaces ten rules: five by contradictions of others, and five by copies.
func withFaults(table *Table) *Table {
	for i := range 10 {
		table.Rules[i*90+7].When = table.Rules[i*90+50].When
		table.Rules[i*90+7].Then = []int64{table.Rules[i*90+50].Then[0] ^ int64(i%2)}
	}
	return table
}

func TestCheckFindsTheFaultsOfALargeTable(t *testing.T) {
	for _, choice := range []int{1, 8, 40} {
		table := treeTable(40, 1000, choice)
		if found := must(table.Check(nil, MaxRules)); len(found.Missing.Cells)+found.Conflicts.Total+found.Overlaps.Total+len(found.Redundant)+len(found.Notes) > 0 {
			t.Errorf("a sound table has %+v", found)
		}
		removed := table.Rules[500].When
		table.Rules = slices.Delete(table.Rules, 500, 501)
		if found := must(table.Check(nil, MaxRules)); !reflect.DeepEqual(found.Missing.Cells, []Cells{removed}) {
			t.Errorf("missing %v, want %v", found.Missing.Cells, removed)
		}
		found := must(withFaults(treeTable(40, 1000, choice)).Check(nil, MaxRules))
		if len(found.Missing.Cells) < 10 || found.Conflicts.Total != 5 || found.Overlaps.Total != 5 || len(found.Redundant) != 5 {
			t.Errorf("%d missing, %d conflicts, %d overlaps, %d redundant", len(found.Missing.Cells), found.Conflicts.Total, found.Overlaps.Total, len(found.Redundant))
		}
	}
}

// BenchmarkCheck reads and checks a table of 40 conditions and 1,000 rules with ten faults.
func BenchmarkCheck(b *testing.B) {
	for _, shape := range []struct {
		name   string
		choice int
	}{{"similar-orders", 8}, {"any-order", 40}} {
		grid := withFaults(treeTable(40, 1000, shape.choice)).Grid("")
		b.Run(shape.name, func(b *testing.B) {
			for b.Loop() {
				must(must(NewFile().TableFromGrid(grid)).Check(nil, MaxRules))
			}
		})
	}
}
