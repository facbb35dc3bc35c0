package maps

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/internal/textfile"
)

// header is where one file has the columns that its map names.
type header struct {
	names       []string
	time, asset []int
	state       int
}

// wanted lists the columns that a file must have.
func (l *layout) wanted() []string {
	if l.columnPerAsset() {
		return l.time
	}
	return slices.Concat(l.time, l.asset, []string{l.state})
}

func indexOf(names []string, name string) int {
	name = fold(name)
	return slices.IndexFunc(names, func(other string) bool { return fold(strings.TrimPrefix(other, "#")) == name || fold(other) == name })
}

func (l *layout) missing(names []string) []string {
	return slices.DeleteFunc(slices.Clone(l.wanted()), func(name string) bool { return indexOf(names, name) >= 0 })
}

func (l *layout) locate(names []string) (*header, error) {
	if missing := l.missing(names); len(missing) > 0 {
		return nil, fmt.Errorf("there is no column %q%s\nthe columns are: %s", missing[0], textfile.Suggest(missing[0], names), quotedList(names))
	}
	for _, name := range l.wanted() {
		if indexOf(names[indexOf(names, name)+1:], name) >= 0 {
			return nil, fmt.Errorf("two columns are called %q", name)
		}
	}
	h := &header{names: names, state: indexOf(names, l.state)}
	for _, name := range l.time {
		h.time = append(h.time, indexOf(names, name))
	}
	for _, name := range l.asset {
		h.asset = append(h.asset, indexOf(names, name))
	}
	return h, nil
}

// findHeader reads past any title to the line that names the map's columns. That line settles the separator.
func (t *table) findHeader(l *layout) (*header, error) {
	var nearest []string
	var nearestLine int
	for t.line < maxTitleLines {
		text, err := t.nextLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if strings.ContainsRune(text, 0) || t.line == 1 && strings.HasPrefix(text, `{"`) {
			return nil, errors.New("this is no CSV; a log of Tappet's own needs no map")
		}
		for _, t.separator = range []byte(separators) {
			names, _ := split(nil, text, t.separator) // a title may have any quotes
			if len(names) < 2 {
				continue
			}
			if len(l.missing(names)) == 0 {
				return l.locate(names)
			}
			if better := len(l.missing(nearest)) - len(l.missing(names)); better > 0 || better == 0 && len(names) > len(nearest) {
				nearest, nearestLine = names, t.line
			}
		}
	}
	if nearest == nil {
		return nil, errors.New("there is no table in this file: no line has cells between commas, semicolons, tabs or bars")
	}
	_, err := l.locate(nearest)
	return nil, fmt.Errorf("line %d: %w", nearestLine, err)
}

// repeated tells the header where it stands again, as in files that were joined.
func (h *header) repeated(cells []string) bool {
	return slices.EqualFunc(cells, h.names, strings.EqualFold)
}

func quotedList(names []string) string {
	const most = 20
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(quoted, ", ")
}
