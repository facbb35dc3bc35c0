package maps

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func relayMap() *Map { return must(Load("../../examples/maps/relay-recorder.yaml")) }

func mapOf(text string) *Map { return must(Parse("map.yaml", []byte("map: 1\n"+text))) }

// read gives each input as a line, after the time of day.
func read(m *Map, text string, options Options) (lines []string, tally Tally, err error) {
	recording, err := Open(strings.NewReader(text), m, options)
	if err != nil {
		return nil, tally, err
	}
	defer recording.Close()
	for {
		record, err := recording.Next()
		if errors.Is(err, io.EOF) {
			return lines, recording.Tally(), nil
		} else if err != nil {
			return lines, tally, err
		}
		when := time.Unix(0, record.Input.GetTimeUnixNano()).UTC().Format("15:04:05.999 ")
		lines = append(lines, when+strings.TrimPrefix(journal.FormatInput(record.Input), "status "))
	}
}

// relayRows makes a recording of rows such as "1 T1 TR down", where 1 is the second.
func relayRows(rows ...string) string {
	text := "asset,dt,transition\n"
	for _, row := range rows {
		words := strings.Fields(row)
		text += fmt.Sprintf("%s %s,2026-03-02T06:00:%02s,%s\n", words[1], words[2], words[0], map[string]string{"up": "DN to UP", "down": "UP to DN"}[words[3]])
	}
	return text
}

func expect(t *testing.T, m *Map, text string, options Options, want ...string) Tally {
	t.Helper()
	got, tally, err := read(m, text, options)
	for i := range got {
		got[i] = strings.Replace(strings.TrimPrefix(got[i], "06:00:0"), " proceed ", " ", 1)
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v\nwant %q", got, err, want)
	}
	return tally
}

func TestRowsBecomeNotifications(t *testing.T) {
	for name, c := range map[string]struct{ rows, want []string }{
		"rows with one time are one change": {
			[]string{"1 A RGE up", "2 A HHGE up", "2 A RGE down", "2 A HGE up", "3 A HGE down", "3 A DGE up", "3 A HHGE down"},
			[]string{"1 A stop", "2 A double-yellow", "3 A green"}},
		"a restart restates": {
			[]string{"1 A RGE up", "1 T1 TR down", "5 A DGE down", "5 T1 TR down", "6 A RGE up", "7 A HGE down"},
			[]string{"1 T1 occupied", "1 A stop"}},
		"one location comes after the other": {
			[]string{"1 T1 TR down", "3 T1 TR up", "4 T1 TR down", "2 T2 TR down"},
			[]string{"1 T1 occupied", "2 T2 occupied", "3 T1 free", "4 T1 occupied"}},
		"a bob within one tick of the clock is kept": {
			[]string{"1 T1 TR up", "2 T1 TR down", "2 T1 TR up"},
			[]string{"1 T1 free", "2 T1 occupied", "2 T1 free"}},
		"also with the newest row first": {
			[]string{"3 T2 TR up", "2 T1 TR up", "2 T1 TR down", "1 T1 TR up"},
			[]string{"1 T1 free", "2 T1 occupied", "2 T1 free", "3 T2 free"}},
		"causes come first": {
			[]string{"1 B DGE up", "1 T1 TR up", "1 A RGE up", "1 T2 TR down"},
			[]string{"1 T2 occupied", "1 A stop", "1 T1 free", "1 B green"}},
		"a signal is not dark before all its relays have reported": {
			[]string{"1 A RGE down", "2 A HGE down", "3 A DGE down", "4 A HHGE down"},
			[]string{"4 A dark"}},
		"the second yellow implies the first": {[]string{"1 A HHGE up"}, []string{"1 A double-yellow"}},
		"red with green is undefined":         {[]string{"1 A RGE up", "2 A DGE up"}, []string{"1 A stop", "2 A stop proceed"}},
	} {
		t.Run(name, func(t *testing.T) { expect(t, relayMap(), relayRows(c.rows...), Options{}, c.want...) })
	}
}

func TestWhatIsLeftOutIsCountedAndNamedOnce(t *testing.T) {
	text := relayRows("1 t1 TR up", "2 T1 TR up", "2 A I up", "2 B I up", "3 A XR up", "4 A XR down", "5 T111 TR up", "1 T111 TR down")
	tally := expect(t, relayMap(), text, Options{Station: examples.Station()}, "1 T1 free")
	want := []string{`2 states left out, as the map says: "* I"`, `2 states left out, of assets that the map does not know: "A XR"`,
		`2 states left out, of elements that the station does not have: "T111"; for the first, did you mean "T11"?`,
		"the rows were sorted: their times are out of order at 1 place, first at line 9"}
	if !slices.Equal(tally.Notes(), want) || tally.Rows != 8 || tally.Restated != 1 || tally.OutOfOrder != 1 {
		t.Errorf("got %+v\n%q", tally, tally.Notes())
	}
}

func TestAColumnForEachElement(t *testing.T) {
	m := mapOf(`time: When
assets:
  - {match: "{element}", only: sections, states: {0: free, 1: occupied}}
  - {match: "{element}", only: signals, states: {0: stop, 1: proceed}}
  - {match: "Point {element}", name: "W{element}", states: {N: left, R: right, "-": moving}}`)
	text := "T1,When,A,Point 1,Rain\n0,2026-03-02 06:00:01,1,N,3\n1,2026-03-02 06:00:02,1,,4\n1,2026-03-02 06:00:03,0,-\n"
	tally := expect(t, m, text, Options{Station: examples.Station()}, "1 T1 free", "1 W1 left", "1 A proceed", "2 T1 occupied", "3 A stop", "3 W1 moving")
	if !slices.Equal(tally.UnknownElements.Names, []string{"Rain"}) {
		t.Errorf("got %+v", tally)
	}
	if _, _, err := read(m, text, Options{}); err == nil || !strings.Contains(err.Error(), "needs --station") {
		t.Errorf("without a station: %v", err)
	}
}

func TestAFileWithNoHeader(t *testing.T) {
	m := mapOf("columns: [t, element, relay, state]\ntime: {column: t, format: unix}\nrows: {asset: [element, relay], state: state}\n" +
		`assets: [{match: "{element} TR", states: {1: free, 0: occupied}}]`)
	expect(t, m, "\n1772431201.5;T1;TR;0\n1772431202;T1;TR;1\n", Options{}, "1.5 T1 occupied", "2 T1 free")
}

func TestACodePage(t *testing.T) {
	m := mapOf("encoding: windows-1251\ntime: t\n" + `assets: [{match: "{element}", states: {1: free}}]`)
	expect(t, m, "t,\xd7\xcf\n2026-03-02 06:00:01,1", Options{}, "1 ЧП free")
	expect(t, m, "\ufefft,ЧП\n2026-03-02 06:00:01,1", Options{}, "1 ЧП free")
}

func packed(text string, open func(io.Writer) (io.Writer, io.Closer)) string {
	var out bytes.Buffer
	w, closer := open(&out)
	must(io.WriteString(w, text))
	closer.Close()
	return out.String()
}

func gzipped(text string) string {
	return packed(text, func(w io.Writer) (io.Writer, io.Closer) { z := gzip.NewWriter(w); return z, z })
}

func zipped(name, text string) string {
	return packed(text, func(w io.Writer) (io.Writer, io.Closer) { z := zip.NewWriter(w); return must(z.Create(name)), z })
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	const header, first, second = "asset,dt,transition\n", "Süd TR,2026-03-02T06:00:01.250,UP to DN\n", "Süd TR,2026-03-02T06:00:02,DN to UP\n"
	const clean = header + first + second
	replaced := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, text := range map[string]string{
		"semicolons":      replaced(",", ";", ".", ","),
		"tabs":            replaced(",", "\t"),
		"bars":            replaced(",", " | "),
		"quotes":          strings.TrimSuffix(`"`+replaced(",", `","`, "\n", "\"\n\""), `"`),
		"Windows":         replaced("ü", "\xfc", "\n", "\r\n"),
		"UTF-16":          must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"a title":         "\ufeffsep=,\nExport of \"Monday, by dt\n,,\n\n" + clean,
		"blank rows":      replaced("\n", "\n\n , ,\n"),
		"letter case":     replaced("asset", "ASSET ", "UP to", "Up  To", "TR", "tr"),
		"joined files":    header + first + header + second,
		"a note in lines": "asset,dt,transition,note\n" + strings.TrimSpace(first) + ",\"one,\ntwo \"\"three\"\"\"\n" + second,
		"gzip":            gzipped(clean),
		"zip":             zipped("monday.csv", clean),
		"zstd":            packed(clean, func(w io.Writer) (io.Writer, io.Closer) { z := must(zstd.NewWriter(w)); return z, z }),
	} {
		t.Run(name, func(t *testing.T) { expect(t, relayMap(), text, Options{}, "1.25 Süd occupied", "2 Süd free") })
	}
}

func TestBadFilesNameThePlaceAndTheCause(t *testing.T) {
	good := relayRows("1 T1 TR up")
	long := gzipped(good + strings.Repeat("T1 TR,2026-03-02T06:00:02,UP to DN\n", 5000))
	for text, want := range map[string]string{
		good + "T1 TR,2026-03-02T06:00:02,UP to DM": `line 3: the map does not say what "UP to DM" means for "T1 TR"; did you mean "up to dn"?`,
		good + "T1 TR,2026-03-02T06:00:02":          `line 3: the map does not say what "" means`,
		good + "\nT1 TR,2026-03-":                   `line 4: the time "2026-03-" is no date`,
		good + "A I,yesterday,UP to DN":             `line 3: the time "yesterday"`,
		good + ",2026-03-02T06:00:02,UP to DN":      "line 3: the row names no asset",
		good + "T1 TR,2026-03-02T06:00:02,5,UP":     "line 3: the row has 4 cells, and the header 3",
		good + "\"T1 TR,x,y\n" + good:               "line 3: a cell that starts with a quote must end with one",
		good + strings.Repeat("x", maxLineBytes+1):  "line 3: longer than the limit",
		"Title, long\nasset,dt,transitions\n":       `line 2: there is no column "transition"; did you mean "transitions"?`,
		"asset,dt,dt,transition\n":                  `two columns are called "dt"`,
		relayRows("1 T1 QR up"):                     "no row gives the state of an element",
		"":                                          "there is no table",
		"\x89TAPPET\n\x00\x01\x02":                  "needs no map",
		"\xfd7zXZ\x00":                              "unpack it first",
		zipped("[Content_Types].xml", "<x/>"):       "this is a workbook",
		long[:len(long)-20]:                         "the compressed file is cut off",
	} {
		if _, _, err := read(relayMap(), text, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBadRowsAreSkippedOnlyAloud(t *testing.T) {
	var told []string
	options := Options{BadRow: func(err error) { told = append(told, err.Error()[:6]) }}
	text := relayRows("1 T1 TR up") + "T1 TR,soon,UP to DN\nT2 TR,2026-03-02T06:00:02,maybe\nT2 TR,2026-03-02T06:00:03,UP to DN\n"
	expect(t, relayMap(), text, options, "1 T1 free", "3 T2 occupied")
	if !slices.Equal(told, []string{"line 3", "line 4"}) {
		t.Errorf("told of %q", told)
	}
	recording := must(Open(strings.NewReader(text), relayMap(), options))
	defer recording.Close()
	if len(recording.Header.Incomplete) != 1 {
		t.Error("the log is not marked as incomplete")
	}
}

func TestACSVWithNoMapGetsOneToStartFrom(t *testing.T) {
	text := relayRows("1 T1 TR up", "2 T2 TR down", "3 T3 TR up")
	for _, head := range []string{text, gzipped(text), "An export\n\n" + strings.ReplaceAll(text, ",", ";")} {
		advice := fmt.Sprint(Advise([]byte(head)))
		_, starter, found := strings.Cut(advice, "start from:\n")
		if !found || !strings.Contains(advice, `columns are "asset", "dt", "transition"`) {
			t.Fatalf("got %s", advice)
		}
		if _, err := Parse("map.yaml", []byte(starter)); err == nil {
			t.Error("the map is taken before its states have a meaning")
		}
		filled := strings.NewReplacer(`"DN to UP":`, `"DN to UP": free`, `"UP to DN":`, `"UP to DN": occupied`, "{element}", "{element} TR").Replace(starter)
		expect(t, must(Parse("map.yaml", []byte(filled))), head, Options{}, "1 T1 free", "2 T2 occupied", "3 T3 free")
	}
	for _, scenario := range []string{examples.Story(), "stauts T1, T2\nrout A, B\n", "# at 06:00, T1\nall clear\nx,y\n06:00,1\n", ""} {
		if err := Advise([]byte(scenario)); err != nil {
			t.Errorf("%q is taken for a table", scenario)
		}
	}
}

func FuzzRecording(f *testing.F) {
	f.Add(relayRows("1 A RGE up", "1 T1 TR down", "0 A RGE down", "1 A RGE down"))
	f.Add("title\nasset;dt;transition\n\"T1 TR\";2 Mar 2026 6:00:01,5 pm +01:00;up\n")
	f.Add(gzipped(relayRows("1 A DGE up")))
	wide := mapOf("time: {column: [dt, t], format: MM/DD/YY, zone: Europe/Berlin}\n" + `assets: [{match: "{element}", states: {0: free, 1: occupied}}]`)
	f.Add("dt,t,T1,T2\n10/25/26,02:30,0,1\n10/25/26,02:10,1\n")
	all := []*Map{relayMap(), wide}
	f.Fuzz(func(t *testing.T, text string) {
		_ = Advise([]byte(text)) // it must not panic
		for _, m := range all {
			recording, err := Open(strings.NewReader(text), m, Options{BadRow: func(error) {}})
			if err != nil {
				continue
			}
			var last int64
			for record, err := recording.Next(); err == nil; record, err = recording.Next() {
				if record.Input.GetTimeUnixNano() < last || record.Input.GetStatus() == nil {
					t.Fatalf("%v after %d", record.Input, last)
				}
				last = record.Input.GetTimeUnixNano()
			}
			recording.Close()
		}
	})
}
