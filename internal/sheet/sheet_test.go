package sheet

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func written(t testing.TB, format Format, sheets ...Sheet) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, format, sheets...); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestCSVReadsAlikeHoweverSaved(t *testing.T) {
	want := [][]string{{"Süd, Nord"}, nil, {"", "R1", "R2"}, {"a\nb", "–", "N"}, nil, {"X", "Y"}}
	for _, separator := range []string{",", ";", "\t"} {
		text := strings.ReplaceAll("\"Süd, Nord\"||\r\n\r\n|R1| R2 \r\n\"a\nb\"|–|N|\r\n\r\nX|Y\r\n", "|", separator)
		utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		windows, _ := charmap.Windows1252.NewEncoder().String(text)
		for _, saved := range []string{text, "\uFEFF" + text, "sep=" + separator + "\n" + text, utf16, windows} {
			sheets, err := Read([]byte(saved))
			if err != nil {
				t.Fatal(err)
			}
			if !reflect.DeepEqual(sheets[0].Rows, want) {
				t.Errorf("%q reads as %q", saved, sheets[0].Rows)
			}
		}
	}
}

func TestCommasInATitleDoNotOutvoteSemicolons(t *testing.T) {
	sheets, err := Read([]byte("a, b, c, d, e, f, g\n;R1\nX;Y\n"))
	if err != nil || len(sheets[0].Rows[0]) != 1 || sheets[0].Rows[2][1] != "Y" {
		t.Errorf("%+v, %v", sheets, err)
	}
}

var awkward = [][]string{
	{"name", "value"}, {"=1+1", "-"}, {"@SUM(A1)", "-5"}, {"+x", "-x"}, {"'=a", "a;=b"}, {"007", "1-2"}, {`say "Ö"`, "two\nlines"}, {`="x"`, "_x0041_"},
}

func TestTextSurvivesARoundTrip(t *testing.T) {
	for _, format := range []Format{CSV, XLSX} {
		sheets, err := Read(written(t, format, Sheet{Rows: awkward}))
		if err != nil || !reflect.DeepEqual(sheets[0].Rows, awkward) {
			t.Errorf("%s: %+v, %v", format, sheets, err)
		}
	}
}

func TestNoCellBecomesAFormula(t *testing.T) {
	const want = "name,value\n'=1+1,-\n'@SUM(A1),-5\n'+x,'-x\n''=a,\"a;=b\"\n"
	if got := string(written(t, CSV, Sheet{Rows: awkward[:5]})); got != want {
		t.Errorf("got %q", got)
	}
	book, err := excelize.OpenReader(bytes.NewReader(written(t, XLSX, Sheet{Name: "a/b", Rows: awkward}, Sheet{Name: "A:B"})))
	if err != nil {
		t.Fatal(err)
	}
	if names := book.GetSheetList(); !reflect.DeepEqual(names, []string{"a_b", "A_B 2"}) {
		t.Errorf("sheets %q", names)
	}
	for row := range awkward {
		if kind, _ := book.GetCellType("a_b", CellName(row, 0)); kind != excelize.CellTypeInlineString {
			t.Errorf("row %d has type %v", row, kind)
		}
	}
}

func TestTextAndMarkdown(t *testing.T) {
	s := Sheet{Rows: [][]string{{"", "R1"}, {"Süd|<b>", "Y"}, {"\x1b"}}}
	for format, want := range map[Format]string{
		Text:     "         R1\nSüd|<b>  Y\n\n",
		Markdown: "|           | R1 |\n|-----------|----|\n| Süd\\|\\<b> | Y  |\n|           |    |\n",
	} {
		if got := string(written(t, format, s)); got != want {
			t.Errorf("%s: %q", format, got)
		}
	}
}

func TestUnreadableFilesSayWhy(t *testing.T) {
	for data, want := range map[string]string{
		"a,b\nc,\"d\ne,f\n":    "line 2: a cell that starts with a quote",
		"\xd0\xcf\x11\xe0rest": "old .xls",
		"PK\x03\x04mimetypeapplication/vnd.oasis.opendocument": "OpenDocument",
		"PK\x03\x04rest":                "cannot read the workbook",
		"\x7fELF\x00\x00\x00":           "binary",
		strings.Repeat(",", MaxCells+1): "limit of 2000000 cells",
	} {
		if _, err := Read([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: %v", data, err)
		}
	}
}

func TestSaveKeepsTheOldFileOnFailure(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := Save(path, FormatFor(path), Sheet{Rows: [][]string{{"Ö"}}}); err != nil {
		t.Fatal(err)
	}
	if err := Save(path, XLSX, Sheet{Rows: [][]string{{strings.Repeat("x", 40000)}}}); err == nil {
		t.Error("a cell was cut short silently")
	}
	if data, _ := os.ReadFile(path); string(data) != "\uFEFFÖ\n" {
		t.Errorf("the file holds %q", data)
	}
}

func TestCellName(t *testing.T) {
	for column, want := range map[int]string{0: "A3", 25: "Z3", 26: "AA3", 701: "ZZ3", 702: "AAA3"} {
		if got := CellName(2, column); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(f, CSV, Sheet{Rows: awkward}))
	f.Add(written(f, XLSX, Sheet{Rows: awkward}))
	f.Add([]byte("sep=;\n\n;R1\nX;'-\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		sheets, err := Read(data)
		if err != nil {
			return
		}
		for _, format := range []Format{Text, Markdown, CSV} {
			written(t, format, sheets...)
		}
	})
}

// A spreadsheet saves shared strings, numbers and booleans, where Write has inline text alone.
func TestWorkbookWithTypedCells(t *testing.T) {
	book := excelize.NewFile()
	thousands, err := book.NewStyle(&excelize.Style{NumFmt: 4})
	_, hiddenErr := book.NewSheet("Hidden")
	err = errors.Join(err, hiddenErr, book.SetSheetVisible("Hidden", false),
		book.SetCellStr("Sheet1", "B2", "Title"), book.MergeCell("Sheet1", "B2", "D2"),
		book.SetSheetRow("Sheet1", "B4", &[]any{" Süd ", true, 1000, "–"}), book.SetCellStyle("Sheet1", "D4", "D4", thousands))
	data, writeErr := book.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		t.Fatal(err)
	}
	sheets, err := Read(data.Bytes())
	want := []Sheet{{Name: "Sheet1", Rows: [][]string{nil, {"", "Title", "Title", "Title"}, nil, {"", "Süd", "1", "1000", "–"}}, Merged: []Range{{1, 1, 1, 3}}}}
	if err != nil || !reflect.DeepEqual(sheets, want) {
		t.Errorf("%+v, %v", sheets, err)
	}
}

func TestASmallWorkbookCannotRepeatItsWayPastTheLimit(t *testing.T) {
	book, long := excelize.NewFile(), strings.Repeat("x", 30_000)
	for row := range maxUnzipped/len(long) + 1 {
		if err := book.SetCellStr("Sheet1", CellName(row, 0), long); err != nil {
			t.Fatal(err)
		}
	}
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Read(data.Bytes()); err == nil || !strings.Contains(err.Error(), "bytes of text") {
		t.Errorf("got %v", err)
	}
}

func TestMergedCellsCannotClaimMoreThanTheLimit(t *testing.T) {
	s := Sheet{Rows: make([][]string, 2000)}
	s.Rows[0] = make([]string, 2000)
	if err := s.fillMerged([]Range{{0, 0, 1 << 20, 1 << 14}}, &budget{MaxCells, maxUnzipped}); !errors.Is(err, errTooManyCells) {
		t.Errorf("got %v", err)
	}
}
