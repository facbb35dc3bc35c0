// Package swtbahn reads the model railways of the University of Bamberg: a
// layout in BahnDSL, and the interlocking table beside it.
package swtbahn

import (
	"errors"
	"io/fs"
	"regexp"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

// The names of the two files in their folder.
const (
	ConfigFile = "config.bahn"
	tableFile  = "interlocking_table.yml"
)

var (
	// Layout is a config.bahn. It brings in the table beside it, if there is one.
	Layout = draft.Format{Name: "SWTbahn", Detect: regexp.MustCompile(`(?im)^\s*module\s+[\pL_"]`).Match, Read: fromLayout}
	// Table is an interlocking table. It needs the config.bahn beside it.
	Table = draft.Format{Name: "SWTbahn", Detect: regexp.MustCompile(`(?im)^[\s{]*["']?interlocking-table["']?\s*:`).Match, Read: fromTable}
)

func fromLayout(config draft.Input) (*draft.Draft, error) {
	if config.Beside == nil {
		return read(config, nil)
	}
	for _, name := range []string{tableFile, "interlocking_table.yaml"} {
		if table, err := config.Beside(name); err == nil {
			return read(config, &table)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	d, err := read(config, nil)
	if err == nil {
		d.Guessed(draft.Warning, "route tables, since there is no "+tableFile+" beside the layout", draft.Location{File: config.Name})
	}
	return d, err
}

func fromTable(table draft.Input) (*draft.Draft, error) {
	at := draft.Location{File: table.Name}
	if table.Beside == nil {
		return nil, at.Errorf("an interlocking table needs its %s beside it", ConfigFile)
	}
	config, err := table.Beside(ConfigFile)
	if err != nil {
		return nil, at.Errorf("an interlocking table needs its layout beside it: %w", err)
	}
	return read(config, &table)
}

func read(config draft.Input, table *draft.Input) (*draft.Draft, error) {
	d := draft.New("SWTbahn")
	parsed, err := parseConfig(config, d)
	if err != nil {
		return nil, err
	}
	layout, err := buildLayout(parsed)
	if err != nil || table == nil {
		return d, err
	}
	return d, layout.readTable(*table)
}
