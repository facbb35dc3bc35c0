package logic

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func equivalent(a, b *Formula) bool {
	space := must(NewSpace(slices.Concat(a.Attributes(), b.Attributes())))
	return !must(space.Satisfiable(Not(join(opIff, a, b))))
}

func TestParseGroupsAndSpells(t *testing.T) {
	for text, want := range map[string]string{
		"~A & B | C => D => E <=> F":                            "(((~A & B) | C) => (D => E)) <=> F",
		"¬DWEL(b) ∨ EL( v )∧∼x→y":                               "(~DWELb | (ELv & ~x)) => y",
		"A->B&&!C||true # remark":                               "A => ((B & ~C) | true)",
		"A = Y & B != ja & C = false":                           "A & ~B & ~C",
		`"point free" & "all" & Straße2.2`:                      `"point free" & "all" & Straße2.2`,
		"all w in {W1, W2}: F(w) => G(w)":                       "(F(W1) => G(W1)) & (F(W2) => G(W2))",
		"∀w ∈ {a,b} F(w) ∧ ∃w ∈ {a,b} G(w)":                     "(F(a) & F(b)) & (G(a) | G(b))",
		"any w in {a,b}: (all w in {c,d}: F(w)) & G(w) & EL(v)": "((F(c) & F(d)) & G(a) & ELv) | ((F(c) & F(d)) & G(b) & ELv)",
	} {
		if f, err := Parse(text); err != nil || f.String() != want {
			t.Errorf("%s: got %v, %v; want %s", text, f, err, want)
		}
	}
}

func TestParseErrorsPointAtTheColumn(t *testing.T) {
	for text, want := range map[string]string{
		"∧Frei":                  "column 1: expected an attribute",
		"¬DWEL(v) ∨ Solllage→":   "column 21: expected an attribute",
		"Ä & (B | C":             `column 5: this "(" is never closed`,
		"A)":                     `column 2: this ")" closes nothing`,
		"~Bsp (A => B)":          "column 6: expected a connective",
		"A $ B":                  "column 3: unexpected '$'",
		"A &\n  & B":             "line 2, column 3",
		"":                       "column 1",
		"A-B":                    "needs quotes",
		"JT = b":                 "column 6: \"b\" is not a value of JT",
		"v > 3":                  "column 3: > needs a whole number",
		"all w in S: F(w)":       `column 10: unknown set "S"`,
		"all w in {}: F(w)":      "column 11: expected a name",
		"all w in {a} F(w)&G(w)": "column 21: w is past the reach",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestAllImpliesAnyButNotTheReverse(t *testing.T) {
	file := must(ReadFile("f", []byte("set W = {W1, W2, W3}")))
	all, some := must(file.Parse("all w in W: F(w) | ~G(w)")), must(file.Parse("any w in W: F(w) | ~G(w)"))
	if !equivalent(Implies(all, some), And()) || equivalent(Implies(some, all), And()) {
		t.Error("the quantifiers do not depend on each other as they should")
	}
	if !equivalent(Not(all), must(file.Parse("any w in W: ~F(w) & G(w)"))) || !equivalent(Implies(all, must(file.Parse("F(W2) | ~G(W2)"))), And()) {
		t.Error("all is not the dual of any, or does not reach a named element")
	}
}

func joined(n int, separator string, term func(i int) string) string {
	terms := make([]string, n)
	for i := range terms {
		terms[i] = term(i)
	}
	return strings.Join(terms, separator)
}

func TestLimitsEndInARefusal(t *testing.T) {
	numbered := func(format string) func(int) string { return func(i int) string { return fmt.Sprintf(format, i) } }
	for name, test := range map[string]struct{ text, want string }{
		"brackets":     {strings.Repeat("(", 100_000) + "A", "200 levels"},
		"negations":    {strings.Repeat("~", 100_000) + "A", "200 levels"},
		"implications": {strings.Repeat("A=>", 100_000) + "A", "200 levels"},
		"attributes":   {joined(2000, "&", numbered("A%d")), "1000 attributes"},
		"quantifiers":  {strings.Repeat("all w in {a,b,c,d}: ", 30) + "F(w)", "500000 terms"},
		"long names":   {strings.Repeat("all w in {a,b,c,d}: ", 8) + strings.Repeat("F", 100_000), "500000 terms"},
		"rules":        {joined(60, "<=>", numbered("A%d")), "1152921504606846976 rules"},
		"nodes":        {"(" + joined(40, "|", numbered("A%d")) + ") & (" + joined(40, "|", numbered("A%[1]d & B%[1]d")) + ")", "500000 nodes"},
	} {
		f, err := Parse(test.text)
		if err == nil {
			_, err = must(NewSpace(f.Attributes())).Table(f, "Go", MaxRules)
		}
		if !errors.Is(err, ErrTooLarge) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %.300v, want %s", name, err, test.want)
		}
	}
}

func TestWideIntegersCostLittle(t *testing.T) {
	v := NewInteger("v", -maxInteger, maxInteger)
	f := must(scopeOf([]*Attribute{v}).Parse("v > 5 & v != 1000"))
	space := must(NewSpace([]*Attribute{v}))
	if n := must(space.Count(f)).Int64(); n != maxInteger-6 || len(must(space.Table(f, "Go", 10)).Rules) != 2 {
		t.Errorf("counted %d", n)
	}
}

func TestSiftingImprovesABadOrder(t *testing.T) {
	f := must(Parse("(A1|A2|A3|A4|true) & (A1&B1 | A2&B2 | A3&B3 | A4&B4)"))
	order, optimal, err := BestOrder(f, f.Attributes())
	if err != nil || optimal {
		t.Fatal(optimal, err)
	}
	if n := must(must(NewSpace(order)).RuleCount(f)).Int64(); n != 31 {
		t.Errorf("%v gives %d rules; pairs side by side give 31", Names(order), n)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"~A & B | C => D", "∀w ∈ {a,b}: F(w) ∧ v in {1..3, 5}", `"x y" <=> JT != b`} {
		f.Add(seed)
	}
	attributes := []*Attribute{NewInteger("v", -2, 9), NewEnumerated("JT", "b", "r")}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := scopeOf(attributes).Parse(text)
		if err != nil {
			_ = err.Error()
			return
		}
		if len(first.Attributes()) > 16 || first.depth > MaxDepth/2-1 {
			return
		}
		second, err := scopeOf(attributes).Parse(first.String())
		if err != nil || !equivalent(first, second) {
			t.Fatalf("%q prints as %q: %v", text, first, err)
		}
	})
}
