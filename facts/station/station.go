// Package station loads, audits and saves engineering data.
//
// A file's format is told by its content: Tappet's own YAML, SWTbahn, PlanPro or
// railML. A file that declares no routes gets derived ones.
package station

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/finish"
	"github.com/tappet-rail/tappet/facts/station/internal/native"
	"github.com/tappet-rail/tappet/facts/station/internal/swtbahn"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// Load reads a station file, or the folder of an SWTbahn layout. It refuses a
// file with a route that cannot be walked. To learn what was skipped or guessed,
// and what else is wrong with the file, use [Inspect].
func Load(path string) (*facts.Station, error) {
	in, err := open(path)
	if err != nil {
		return nil, err
	}
	return load(in)
}

// Parse is [Load] for a file in memory. The name is for messages, and names a station that has no name.
func Parse(name string, data []byte) (*facts.Station, error) {
	return load(draft.Input{Name: name, Data: data})
}

// Save writes a station in Tappet's YAML, which loads back to an equal station.
func Save(w io.Writer, s *facts.Station) error { return native.Write(w, s) }

func load(in draft.Input) (*facts.Station, error) {
	d, err := read(in, Options{})
	if err != nil {
		return nil, err
	}
	if err := newReport(d).Incomplete(); err != nil {
		return nil, err
	}
	return d.Station, nil
}

func open(path string) (draft.Input, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		folder := path
		if path = filepath.Join(folder, swtbahn.ConfigFile); !exists(path) {
			return draft.Input{}, fmt.Errorf("%s: a folder must hold an SWTbahn %s; for any other format, name the file", folder, swtbahn.ConfigFile)
		}
	}
	data, err := textfile.ReadFile(path, draft.MaxFileBytes)
	beside := func(name string) (draft.Input, error) { return open(filepath.Join(filepath.Dir(path), name)) }
	return draft.Input{Name: path, Data: data, Beside: beside}, err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, os.ErrNotExist)
}

func read(in draft.Input, options Options) (*draft.Draft, error) {
	file := draft.Location{File: in.Name}
	format, err := detect(in.Data)
	if err != nil {
		return nil, file.Errorf("%w", err)
	}
	d, err := format.Read(in)
	if err != nil {
		return nil, err
	}
	base := filepath.Base(in.Name)
	d.Station.Name = cmp.Or(finish.CleanName(d.Station.Name), finish.CleanName(strings.TrimSuffix(base, filepath.Ext(base))), "station")
	if err := finish.Station(d, file, finish.Options{Derive: options.Derive, OverlapLength: options.OverlapLength, MaxRoutes: options.MaxRoutes}); err != nil {
		return d, err
	}
	return d, readHintsBeside(in, d.Station)
}

func detect(data []byte) (draft.Format, error) {
	const headBytes = 64 << 10
	head := data[:min(len(data), headBytes)]
	if !bytes.HasPrefix(head, []byte("PK")) {
		// What cannot be decoded is no format of ours, and the rest will say so.
		head, _ = io.ReadAll(io.LimitReader(textfile.NewReader(bytes.NewReader(data)), headBytes))
	}
	var names []string
	for _, format := range formats {
		if format.Detect(head) {
			return format, nil
		}
		if !slices.Contains(names, format.Name) {
			names = append(names, format.Name)
		}
	}
	if len(data) < headBytes && len(bytes.TrimSpace(head)) == 0 {
		return draft.Format{}, errors.New("the file is empty")
	}
	return draft.Format{}, fmt.Errorf("not a station in a known format (%s); Tappet's own begins with \"tappet: 1\"", strings.Join(names, ", "))
}
