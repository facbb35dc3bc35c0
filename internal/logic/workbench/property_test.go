package workbench

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// A function of A, B, C and D is its truth table: bit s says whether it admits
// situation s, in which bit i is attribute i.
type truth uint16

const attributeLetters = "ABCD"

func (f truth) admits(s int) bool { return f>>s&1 == 1 }

func (f truth) text() string {
	terms := []string{"A & B & C & D & false"} // fixes the order
	for s := range 16 {
		if f.admits(s) {
			var literals []string
			for i, letter := range attributeLetters {
				literals = append(literals, strings.Repeat("~", 1-s>>i&1)+string(letter))
			}
			terms = append(terms, strings.Join(literals, " & "))
		}
	}
	return strings.Join(terms, " | ")
}

func truthOf(pattern string) (f truth) {
	for s := range 16 {
		matches := true
		for i, cell := range []byte(pattern) {
			matches = matches && (cell == '-' || cell == "NY"[s>>i&1])
		}
		if matches {
			f |= 1 << s
		}
	}
	return f
}

// drawInput returns a function as a formula, a condition file or a table, and the rules that it should be traced to.
func drawInput(t *rapid.T) (truth, Input, []RuleReport) {
	f := truth(rapid.Uint16().Draw(t, "function") | rapid.Uint16().Draw(t, "more"))
	input := Input{Formula: f.text()}
	b := must(Open(Options{}, input))
	table := must(b.Table(b.Subjects[0], TableOptions{}))
	switch rapid.IntRange(0, 2).Draw(t, "form") {
	case 1:
		input = Input{Name: "f", Data: []byte("Other = A\nrequirement It = " + f.text()), Part: "It"}
	case 2:
		var file bytes.Buffer
		if err := table.Document.Write(&file, sheet.CSV); err != nil {
			t.Fatal(err)
		}
		input = Input{Name: "t.csv", Data: file.Bytes()}
	}
	return f, input, table.Rules
}

func namesMeeting(rules []RuleReport, situations truth) []string {
	names := []string{}
	for _, r := range rules {
		if truthOf(r.When)&situations != 0 {
			names = append(names, r.Name)
		}
	}
	return names
}

func drawDomain(t *rapid.T) (truth, Options) {
	if rapid.Bool().Draw(t, "no domain") {
		return 0xffff, Options{}
	}
	possible := truth(rapid.Uint16Min(1).Draw(t, "possible"))
	return possible, Options{Domain: &Input{Formula: possible.text()}, SkipImpossible: true}
}

func TestComparisonsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, first, firstRules := drawInput(t)
		g, second, secondRules := drawInput(t)
		possible, options := drawDomain(t)
		b := must(Open(options, first, second))
		r := must(b.Compare(b.Subjects[0], b.Subjects[1]))
		require := func(r *ImpliesReport, want truth, premiseRules, conclusionRules []RuleReport) {
			var got truth
			for _, c := range r.Counterexamples {
				row := truthOf(c.When)
				if got&row != 0 || !slices.Equal(c.PremiseRules, namesMeeting(premiseRules, row)) || !slices.Equal(c.ConclusionRules, namesMeeting(conclusionRules, row)) {
					t.Fatalf("row %+v", c)
				}
				got |= row
			}
			if got != want || r.Implies != (want == 0) {
				t.Fatalf("the counterexamples are %016b, want %016b", got, want)
			}
		}
		require(r.Forward, f&^g&possible, firstRules, secondRules)
		require(r.Backward, g&^f&possible, secondRules, firstRules)
		if r.Equivalent() != (f&possible == g&possible) {
			t.Fatalf("they are %s", r.Relation)
		}
	})
}

func TestSituationsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, input, rules := drawInput(t)
		possible, options := drawDomain(t)
		pattern, inputs := rapid.StringMatching("[YN-]{4}").Draw(t, "situation"), []Input{input}
		for i, cell := range pattern {
			if cell != '-' {
				inputs = append(inputs, Input{Formula: fmt.Sprintf("%c=%c", attributeLetters[i], cell)})
			}
		}
		b := must(Open(options, inputs...))
		r := must(b.Situation(b.Subjects[0], b.Subjects[1:]...))
		situations, want := truthOf(pattern)&possible, Depends
		switch {
		case situations == 0:
			want = Impossible
		case situations&^f == 0:
			want = Admitted
		case situations&f == 0:
			want = Refused
		}
		if r.Verdict != want || !slices.Equal(namesMeeting(r.Rules, 0xffff), namesMeeting(rules, situations)) {
			t.Fatalf("%s by %v, want %s by %v", r.Verdict, r.Rules, want, namesMeeting(rules, situations))
		}
	})
}

func TestCheckOfClausesAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		clauses, text := map[string]truth{}, ""
		for i := range rapid.IntRange(1, 5).Draw(t, "clauses") {
			name := fmt.Sprintf("It/%d", i)
			clauses[name] = ^truthOf(rapid.StringMatching("[YN-]?[YN-]{2}").Draw(t, "refused"))
			text += name + " = " + clauses[name].text() + "\n"
		}
		all := func(keep func(name string) bool) truth {
			f := truth(0xffff)
			for name, clause := range clauses {
				if keep(name) {
					f &= clause
				}
			}
			return f
		}
		whole, impossible := all(func(string) bool { return true }), truthOf(rapid.StringMatching("[YN]{3}").Draw(t, "impossible"))
		b := must(Open(Options{}, Input{Name: "f", Data: []byte(text + "impossible never = " + impossible.text())}))
		r := must(b.Check(b.Subjects[0]))
		if (len(r.Contradictions) > 0) != (whole == 0) || (len(r.AdmitsImpossible) > 0) != (whole&impossible != 0) {
			t.Fatalf("%+v", r)
		}
		if whole == 0 {
			if all(func(name string) bool { return slices.Contains(r.Conflicts[0].Rules, name) }) != 0 {
				t.Fatalf("%v do not contradict each other", r.Conflicts[0].Rules)
			}
			return
		}
		kept := func(name string) bool {
			return !slices.ContainsFunc(r.Redundant, func(found Redundancy) bool { return found.Rule == name })
		}
		for name := range clauses {
			if without := all(func(other string) bool { return kept(other) && other != name }); kept(name) == (without == whole) {
				t.Fatalf("%s is misjudged in %v", name, r.Redundant)
			}
		}
	})
}

func TestDOTAgreesWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f, input, _ := drawInput(t)
		b := must(Open(Options{}, input))
		labels, edges := map[string]string{}, map[string]string{}
		for line := range strings.Lines(must(b.DOT(b.Subjects[0]))) {
			if words := strings.Fields(line); strings.Contains(line, "->") {
				edges[words[0]+words[4][:1]] = words[2]
			} else if _, label, isNode := strings.Cut(line, `[label="`); isNode {
				labels[words[0]] = label[:1]
			}
		}
		for s := range 16 {
			at := "n0"
			for i := strings.Index(attributeLetters, labels[at]); i >= 0; i = strings.Index(attributeLetters, labels[at]) {
				at = edges[at+string("NY"[s>>i&1])]
			}
			if (labels[at] == "Y") != f.admits(s) {
				t.Fatalf("the drawing is wrong on %04b", s)
			}
		}
	})
}
