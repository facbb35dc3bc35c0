package exclusion_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic/exclusion"
)

const head = "attribute A, B in {0, 1, 2}\nattribute C in {x, \"y z\"}\ndecisions P, Q: (p, q) (p, r) (s, r)\n"

func TestConditions(t *testing.T) {
	for written, want := range map[string]string{
		"A = 1 => (p, *)": "A = 1 => (p, *)",
		"(A > 0) ∧ (B ≤ 0) ⇒ {(p, ∗), (∗, r), }":  "A in {1, 2} and B = 0 => (p, *) (*, r)",
		`C != "y z" & A not in {0, 1} => (*, *)`:  `C != "y z" and A not in {0, 1} => (*, *)`,
		"A = 0 or A = 1 and B = 1 => (s, r)":      "A = 0 or A = 1 and B = 1 => (s, r)",
		"(A = 0 | B = 1) # why\n & A = 1 =>(s,r)": "B = 1 and A = 1 => (s, r)",
	} {
		system, err := exclusion.Parse("f", []byte(head+"rule R: "+written))
		if err != nil {
			t.Errorf("%s: %v", written, err)
		} else if !strings.HasSuffix(system.String(), "rule R: "+want+"\n") {
			t.Errorf("%s reads as\n%s", written, system)
		}
	}
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, c := range [][2]string{
		{"", "f:1:1: there are no decisions"},
		{"rule R: A = 1 => (p)", "f:1:1: the decisions must be listed before"},
		{"attribute A in {0, 0}", `f:1:20: "0" is listed twice`},
		{"decisions P: (p) (p)", "f:1:18: decision (p) is listed twice"},
		{"decisions P: (*)", "f:1:14: * stands only in a rule"},
		{head + "decisions P: (p)", "f:4:1: the decisions are already listed"},
		{head + "attribute A in {0}", `f:4:11: attribute "A" is declared twice`},
		{head + "Rule R", `f:4:1: expected attribute, decisions, rule or never, found "Rule"; did you mean "rule"?`},
		{head + "rule R: a = 1 => (p, *)", `f:4:9: unknown attribute "a"; did you mean "A"?`},
		{head + "rule R: A = 3 => (p, *)", `f:4:13: A has no value "3"; it takes 0, 1, 2`},
		{head + "rule R: C > 0 => (p, *)", `f:4:13: C cannot be compared by size`},
		{head + "rule R: A > x => (p, *)", `f:4:13: expected a number`},
		{head + "rule R: A > 2 => (p, *)", "f:4:9: this condition can never hold"},
		{head + "rule R: A = 1 and A = 2 => (p, *)", "f:4:9: this condition can never hold"},
		{head + "rule R: A = 1 => (s, q)", "f:4:18: (s, q) matches no decision"},
		{head + "rule R: A = 1 => (p)", "f:4:18: (p) does not have the form (P, Q)"},
		{head + "rule R: A = 1 =>", `f:4:17: expected "(", found the end of the file`},
		{head + "rule R: A = 1 => (p, *)\nrule R: A = 1 => (p, *)", `f:5:6: there is already a rule "R"`},
		{head + "never C = \"y\n", "f:4:11: a name in quotes"},
		{head + "never A ~ 1", "f:4:9: unexpected '~'"},
		{head + "never " + strings.Repeat("(", 100), "nest deeper than 50"},
		{head + "never " + strings.Repeat("(A = 1 or B = 1) and ", 40) + "A = 1", "the system is too large"},
	} {
		if _, err := exclusion.Parse("f", []byte(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.80q\ngot  %v\nwant %s", strings.TrimPrefix(c[0], head), err, c[1])
		}
	}
}

func TestCompareFindsWhatIsWrongWithATable(t *testing.T) {
	system := must(exclusion.Parse("f", []byte(head+"rule R: A > 0 => (*, r)\nnever B = 2")))
	// R2 overlaps R1 where A=0 B=1 and is struck out where A>0; the rules do not list the decision of R3.
	const table = "Rule,A,B,C,then Q,then P\nR1,0,-,-,q,p\nR2,-,1,x,r,s\nR3,2,0,y z,q,s\n"
	c := must(system.Compare("t.csv", []byte(table), system.Never))
	got := fmt.Sprint(c.Acceptable, c.TableDecides, c.TableAmbiguous, c.TableExcluded, c.ExclusionPermits, c.ExclusionSeveral, c.OnlyExclusion, c.AmbiguousExample)
	if want := "12 7 1 3 12 4 5 [A=0 B=1 C=x]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for table, want := range map[string]string{
		"Rule,D,then P,then Q\nR1,0,p,q\nR2,1,p,r\n": `unknown attribute "D"`,
		"Rule,A,then P\nR1,0,p\nR2,1,s\n":            "the table decides P and the rules P, Q",
	} {
		if _, err := system.Compare("t.csv", []byte(table), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Whatever parses can be written, read back and run.
func FuzzParse(f *testing.F) {
	f.Add(must(os.ReadFile(czarna + "exclusions.rules")))
	f.Add([]byte(head + `rule "a b": (A ≥ 1 ∨ C ∈ {x}) ∧ B not in {2} ⇒ {(∗, r)} never A < 1`))
	f.Fuzz(func(t *testing.T, data []byte) {
		system, err := exclusion.Parse("f", data)
		if err != nil {
			return
		}
		written := system.String()
		if len(written) > 1<<16 {
			return
		}
		again, err := exclusion.Parse("written", []byte(written))
		if err != nil || again.String() != written {
			t.Fatalf("%v in\n%s", err, written)
		}
		must(must(exclusion.NewChooser(system)).Choose(nil))
	})
}
