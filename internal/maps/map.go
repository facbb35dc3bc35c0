// Package maps turns foreign records into inputs, by a map: a short file of patterns
// that says which asset is which element, and what each of its states means.
//
// [Open] reads a recorder's CSV as a log. A [Translator] takes one record at a time.
// The package knows no rules.
package maps

import (
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// Limits of a map.
const (
	maxMapBytes     = 1 << 20
	maxPatterns     = 1000
	maxPatternBytes = 200
	maxRelays       = 16 // of one element
)

// Map is a map file as it was read. Nothing changes it, so any number of readers may share it.
type Map struct {
	file   string
	layout layout
	words  map[string]string // the recorder's spelling, folded, to the map's word
	assets []*assetRule
	skip   []*pattern
	wills  []lastWill
}

// layout says where a CSV keeps what.
type layout struct {
	time     []string // columns, joined by a space
	clock    clockFormat
	asset    []string // columns, joined by a space; none if each asset has a column of its own
	state    string
	encoding encoding.Encoding // of a file that is not Unicode; nil for Windows-1252
	columns  []string          // the names of all columns, for a file with no header
}

func (l *layout) columnPerAsset() bool { return len(l.asset) == 0 }

// Load reads a map file.
func Load(path string) (*Map, error) {
	data, err := textfile.ReadFile(path, maxMapBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads a map's text. The file's name is for messages.
func Parse(file string, data []byte) (*Map, error) {
	doc, err := yamldoc.Parse(file, data)
	if err != nil {
		return nil, err
	}
	root := doc.Root()
	if fields, _ := root.SomeFields("map"); fields["map"].Missing() {
		return nil, textfile.Location{File: file}.Errorf(`this is no map: a map begins with "map: 1"`)
	}
	fields := root.Fields("map", "time", "rows", "columns", "encoding", "words", "assets", "skip", "offline")
	if version := fields["map"].Text(); version != "1" {
		fields["map"].Failf("the map has version %.20q, and this Tappet reads 1", version)
	}
	m := &Map{file: file, layout: readLayout(fields), words: readWords(fields["words"])}
	assets, skipped := fields["assets"].List(), fields["skip"].List()
	switch {
	case len(assets) == 0:
		root.Failf(`the map has no "assets", so it would read nothing`)
	case len(assets)+len(skipped) > maxPatterns:
		root.Failf("more than the limit of %d patterns", maxPatterns)
	}
	if err := doc.Err(); err != nil {
		return nil, err
	}
	for _, entry := range assets {
		m.assets = append(m.assets, readAssetRule(entry))
	}
	m.wills = readLastWills(fields["offline"])
	for _, entry := range skipped {
		m.skip = append(m.skip, readPattern(entry, nil))
	}
	if err := doc.Err(); err != nil {
		return nil, err
	}
	return m, nil
}

func readLayout(fields map[string]yamldoc.Value) (l layout) {
	if when := fields["time"]; when.IsMapping() {
		keys := when.Fields("column", "format", "zone")
		if l.time, l.clock = texts(keys["column"]), readClockFormat(keys["format"], keys["zone"]); len(l.time) == 0 {
			when.Failf(`"time" needs its "column"`)
		}
	} else {
		l.time = texts(when)
	}
	if rows := fields["rows"]; rows.Given() {
		keys := rows.Fields("asset", "state")
		if l.asset, l.state = texts(keys["asset"]), keys["state"].Text(); len(l.asset) == 0 || l.state == "" {
			rows.Failf(`"rows" names two columns, as in {asset: Name, state: Value}; leave it out if each asset has a column of its own`)
		}
	}
	if name := fields["encoding"]; name.Given() {
		var err error
		if l.encoding, err = htmlindex.Get(name.Text()); err != nil {
			name.Failf("%.60q is no encoding; write one such as windows-1250, koi8-r or shift_jis", name.Text())
		}
	}
	l.columns = texts(fields["columns"])
	return l
}

func readWords(value yamldoc.Value) map[string]string {
	words := map[string]string{}
	for _, entry := range value.Entries() {
		for _, spelling := range entry.Value.List() {
			if earlier, twice := words[fold(spelling.Text())]; twice {
				spelling.Failf("%q means %q already", spelling.Text(), earlier)
			}
			words[fold(spelling.Text())] = fold(entry.Key.Text())
		}
	}
	return words
}

func texts(value yamldoc.Value) []string {
	var all []string
	for _, item := range value.List() {
		all = append(all, item.Text())
	}
	return all
}

// tidy leaves one ordinary space between words, and none around them.
func tidy(text string) string { return strings.Join(strings.Fields(text), " ") }

// fold is the form in which columns, relays and states are compared.
func fold(text string) string { return strings.ToLower(tidy(text)) }
