package logic

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/sheet"
)

func summary(t *Table) string {
	var words []string
	for _, r := range t.Rules {
		words = append(words, r.When.Pattern(t.Conditions)+">"+t.Decision(r))
	}
	return strings.Join(Names(t.Conditions), ",") + ": " + strings.Join(words, "; ")
}

func TestTablesReadAlikeHoweverTheyAreLaidOut(t *testing.T) {
	const want = "X1,X2,ELv: Y-->Y; NY->Y; NNN>N"
	const body = "X1,Y,N,N\nX2,-,Y,N\nEL(v),-,-,N\na,Y,Y,N\n"
	for name, text := range map[string]string{
		"plain":              ",R1,R2,R3\n" + body,
		"corner":             "Condition,R1,R2,R3\n" + body,
		"no corner cell":     "R1,R2,R3\n" + body,
		"numbered rules":     "Regel,1,2,3\n" + body,
		"rules with words":   ",free,locked,other\n" + body,
		"title":              "Figure 5.6,,,\n\n,R1,R2,R3\n" + body,
		"title in a middle":  ",,Figure 5.6,\n,free,locked,other\n" + body,
		"title with commas":  "Figure 5.6, ZPZ, draft, 2026, by us\n,R1,R2,R3\n" + body,
		"title and its date": "Exported,2026-03-01\nVersion,1\n\n,R1,R2,R3\n" + body,
		"footnote":           ",R1,R2,R3\n" + body + "\nChecked in March 2026\n",
		"German":             ";R1;R2;R3\nX1;j;NEIN;n\n;;;\nX2;–;Ja;N\nELv;--;—;no\na;yes;J;N\n",
		"sections":           ",R1,R2,R3\nConditions\nX1,Y,N,N\nX2,-,Y,N\nELv,-,-,N\nActions:\na,Y,Y,N\n",
		"margins":            "\n,,R1,,R2,R3\n,X1,Y,,N,N\n,X2,-,,Y,N\n,ELv,-,,-,N\n,a,Y,,Y,N\n",
		"meanings":           ",Meaning,R1,R2,R3\nX1,one,Y,N,N\nX2,,-,Y,N\nELv,\"a, b\",-,-,N\na,,Y,Y,N\n",
		"rule per row":       "Rule,X1,X2,ELv,a\nR1,Y,,,Y\nR2,N,Y,-,Y\nR3,N,N,N,N\n",
		"rows without names": "X1,X2,ELv,a\nY,-,-,Y\nN,Y,-,Y\nN,N,N,N\n",
		"rows of digits":     "X1,X2,ELv,a\n1,-,-,1\n0,1,-,1\n0,0,0,0\n",
		"rows with words":    "Case,X1,X2,ELv,then a\nfree,Y,-,-,Y\nlocked,N,Y,-,Y\nother,N,N,N,N\n",
	} {
		if !IsTable("t", []byte(text)) {
			t.Errorf("%s is not taken for a table", name)
		}
		if table, err := NewFile().ReadTable("t", []byte(text)); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := summary(table); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestGeneralisedTables(t *testing.T) {
	const text = "Rule,JT,v: 0..9,JT1,then In,then Out\nR1,JT = b,<= 2,JT1 = 0,b1,none\nR2,r | n,\"3, 5..6\",JT1 > 0,none,f2w\nR3,!= b,> 6 & != 8,,b1,f2w\n"
	table := must(NewFile().ReadTable("t", []byte(text)))
	const want = "JT,v,JT1: JT=b v <= 2 JT1=0>In=b1 Out=none; JT != b v in {3, 5..6} JT1=1>In=none Out=f2w; JT != b v in {7, 9}>In=b1 Out=f2w"
	if got := summary(table); got != want {
		t.Errorf("got %s", got)
	}
	if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, "JT is not declared, so it is taken as {b, r, n}") || !strings.Contains(notes, "JT1: 0..1") {
		t.Errorf("notes: %s", notes)
	}
}

func TestEveryRowUnderAnActionsLabelIsAnAction(t *testing.T) {
	table := must(NewFile().ReadTable("t", []byte(",R1,R2\n\"JT: {b, r}\",B,r\nActions\nmove,Y,N\nlock,N,N\n")))
	if got := summary(table); got != "JT: JT=b>move=Y lock=N; JT=r>move=N lock=N" {
		t.Errorf("got %s", got)
	}
}

func TestFaultsInTablesNameTheCell(t *testing.T) {
	for text, want := range map[string]string{
		"Title\n\n,R1,R2\nX,Y,\nY,N,N\na,Y,N\n": "cell C4: rule R2 has an empty cell for X",
		",R1,R2\nX,Y,N\na,Y\n":                  "cell C3: rule R2 has an empty cell for the action a",
		",R1,R2\nX,Y,N\nAction\n":               "cell B3: rule R1 has an empty cell",
		",R1,R2\nX,Y,N\n\na\n":                  "cell B4: rule R1 has an empty cell for the action a",
		",R1,R2,R3\nX,Y,N\na,Y,N\n":             "cell D2: rule R3 has an empty cell",
		",R1,R2\nX,Y,vielleicht\na,Y,N\n":       `cell C2: "vielleicht" is no entry for X`,
		",R1,R2\nX,Y,N\na,Y,-\n":                "cell C3: rule R2 must give the action a one value",
		",R1,R2\nX,Y,N\na,Y,?\n":                "cell C3: rule R2 is still open",
		",R1,R2\nX,Y,N\nX,Y,N\na,Y,N\n":         "cell A3: X is in the table twice",
		",R1,R2\nX,Y,N\n,Y,N\na,Y,N\n":          "cell A3: these entries have no attribute's name",
		"X1,Y,N\nX2,-,Y\na,Y,N\n":               "a header of rule names must come first",
		"X1,1,0\nX2,0,1\na,1,0\n":               "a header of rule names must come first",
		",X,a\nR1,Y,Y\nR2,N,N\nR3,Yse,N\n":      `cell B4: "Yse" is no entry for X`,
		",v: 0..9,a\nR1,12,Y\n":                 `cell B2: in "12": "12" is not a value of v`,
		",v: 0..9,a\nR1,> 9,Y\n":                "holds for no value of v",
		",v: 0..9,a\nR1,w = 1,Y\n":              "the cell speaks of w, but it belongs to v",
		",X,then a,Y\nR1,Y,Y,Y\n":               "cell D1: Y follows a decision",
		"just words\n":                          "no decision table found",
		strings.Repeat(",R", 10_001) + "\na,Y":  "limits are 10000 rules",
	} {
		if _, err := NewFile().ReadTable("t", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestWorkbooksWithSeveralSheets(t *testing.T) {
	var book bytes.Buffer
	err := sheet.Write(&book, sheet.XLSX,
		sheet.Sheet{Name: "Cover", Rows: [][]string{{"Our conditions"}}},
		sheet.Sheet{Name: "One", Rows: [][]string{{"", "R1"}, {"X", "Y"}, {"a", "Y"}}},
		sheet.Sheet{Name: "Two", Rows: [][]string{{"", "R1"}, {"Z", "N"}, {"a", "Y"}}})
	if err != nil {
		t.Fatal(err)
	}
	if table := must(NewFile().ReadTable("t", book.Bytes())); summary(table) != "X: Y>Y" || len(table.Notes) != 1 {
		t.Errorf("got %s, with the notes %q", summary(table), table.Notes)
	}
	if table := must(NewFile().ReadSheet("t", "Two", book.Bytes())); summary(table) != "Z: N>Y" {
		t.Errorf("got %s", summary(table))
	}
}

func TestCompletedKeepsWhatTheTableHad(t *testing.T) {
	table := must(NewFile().ReadTable("t", []byte("Titel\n\n;R2;Bemerkung\nX;ja;frei\na;ja\n")))
	var out bytes.Buffer
	if err := sheet.Write(&out, sheet.CSV, table.Completed(must(table.Check(nil, 10)).Missing.Cells)); err != nil {
		t.Fatal(err)
	}
	if want := "Titel;;;\n;;;\n;R2;R3;Bemerkung\nX;ja;N;frei\na;ja;?;\n"; out.String() != want {
		t.Errorf("got %q", out.String())
	}
}

func TestConditionFilesAreNotTakenForTables(t *testing.T) {
	for _, text := range []string{"A & B\n", "X = A\n  en: one, two\n", "# a, b\nattribute A\n  en: one, two", "all w in {a, b}: F(w)"} {
		if IsTable("f", []byte(text)) {
			t.Errorf("%q is taken for a table", text)
		}
	}
}

func FuzzReadTable(f *testing.F) {
	f.Add([]byte("Title\n\n;R1;R2\nX;J;–\na;Y;N\n"))
	f.Add([]byte("Rule,JT,v: 0..9,w,then In,then Out\nR1,JT = b,<= 2,>0,b1,none\nR2,r | n,\"3, 5..6\",1,none,f2w\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		IsTable("t", data)
		table, err := NewFile().ReadTable("t", data)
		if err != nil {
			return
		}
		found, err := table.Check(nil, 100)
		if err != nil && !errors.Is(err, ErrTooLarge) {
			t.Fatal(err)
		} else if err == nil {
			table.GridWith(found.Missing.Cells)
		}
		table.Grid(English)
	})
}
