package logic

import (
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/logic/builtin"
)

// testdata/version1.conditions must stay as it is: every later release has to read it.
func TestVersion1OfConditionFiles(t *testing.T) {
	file := must(ReadFile("f", must(os.ReadFile("testdata/version1.conditions"))))
	if got := file.Conditions(); !slices.Equal(got, []string{"Slow", "Go"}) {
		t.Errorf("conditions %v", got)
	}
	if a := file.Attribute("ELv"); a.English != "Locked by a route, #1 or any other." || a.German != "Verschlossen." {
		t.Errorf("meanings %+v", a)
	}
	want := must(file.Parse("(v <= 40 | Aspect = Ks1) & ~ELv & Frei(W1) & Frei(W2)"))
	if got := file.Formula("Go"); !equivalent(got, want) {
		t.Errorf("Go is %v", got)
	}
	r := file.Clauses("4.1")[0]
	if r.Name != "Go/speed" || r.Class != "interlocking logic" || r.Reason != "too-fast" || r.Text != "Slow | Aspect = Ks1" {
		t.Errorf("4.1 is %+v", r)
	}
	if len(file.Impossible) != 1 || len(file.Requirements) != 4 || file.Unused([]string{"Go"}) != nil || file.Unused([]string{"Slow"}) != r {
		t.Errorf("%d impossible, %d requirements", len(file.Impossible), len(file.Requirements))
	}
}

func TestFaultsInConditionFiles(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing":                           "f: the file is empty",
		"version 2":                           "reads version 1",
		"attribute A\nX = A & B":              `line 2, column 9: "B" is not declared`,
		"X = A\nX = B":                        "X is defined in line 1 already",
		"attribute A\nattribute A":            "A is defined in line 1 already",
		"X = Y & A\nY = B":                    "Y is an attribute already",
		"X = X":                               "X is an attribute already",
		"X/1 = A\nY = X\nX/2 = B":             "X is used before this clause",
		"X = A\n  en: text\n  & B":            "line 3, column 3: expected a property",
		"X = A\n  clas: display":              `unknown property "clas"`,
		"X = A\n  class: safety":              "the class is one of",
		"X = A\n  number: 1\n  number: 2":     "number is given twice",
		"X = A\nrequirment Y = B":             `did you mean "requirement"?`,
		"requirement X/1\n  en: words":        `expected "=" and a formula`,
		"attribute v: 5..1":                   "the range 5..1 is empty",
		"attribute JT: {a, a}":                `"a" is listed twice`,
		"attribute JT: {a, b}\nX = JT":        "so compare it, as in JT = a",
		"attribute JT: {aa, bb}\nX = JT = ab": `"ab" is not a value of JT`,
	} {
		if _, err := ReadFile("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestConditionsThatUseEachOtherStayCheap(t *testing.T) {
	text := "C0 = A | B\n" + joined(300, "\n", func(i int) string {
		return strings.NewReplacer("n", strconv.Itoa(i+1), "m", strconv.Itoa(i)).Replace("Cn = Cm & Cm")
	})
	if f := must(ReadFile("f", []byte(text))).Formula("C300"); !equivalent(f, must(Parse("A | B"))) {
		t.Error("C300 is not A | B")
	}
}

func FuzzReadFile(f *testing.F) {
	f.Add([]byte(builtin.Safety))
	f.Add(must(os.ReadFile("testdata/version1.conditions")))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := ReadFile("f", data)
		if err != nil {
			_ = err.Error()
			return
		}
		for _, name := range file.Conditions() {
			if _, err := NewSpace(file.Formula(name).Attributes()); err != nil {
				t.Fatal(err)
			}
		}
	})
}
