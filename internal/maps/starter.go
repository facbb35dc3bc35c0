package maps

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/internal/journal"
)

var looksLikeTime = regexp.MustCompile(`\d[:.]\d\d[:.]\d\d|\d:\d\d|^\d{1,4}[-/.]\w+[-/.]\d{2,4}$|^\d{10,19}([.,]\d+)?$`)

// Advise looks at the beginning of a file that was given with no map. If it is a table, the
// error lists its columns and has a map to start from. Otherwise it is nil.
func Advise(head []byte) error {
	plain, done, err := unpack(bytes.NewReader(head))
	if err != nil {
		return nil //nolint:nilerr // it is no table, and the log's own reader says what it is
	}
	defer done()
	const sample = 500
	var lines []string
	for csv := newTable(plain); len(lines) < sample; {
		text, err := csv.nextLine()
		if err != nil {
			break
		}
		line, unparsed := journal.ParseLine(text)
		if len(lines) == 0 && line != (journal.Line{}) || strings.HasPrefix(text, "{") {
			return nil
		}
		if unparsed != nil {
			lines = append(lines, text)
		}
	}
	for i := 1; i < len(lines); i++ {
		first, separator := widest(lines[i])
		names, _ := split(nil, lines[i-1], separator) // a title gives none
		if len(first) < 2 || len(names) < len(first) || !slices.ContainsFunc(first, looksLikeTime.MatchString) {
			continue
		}
		return fmt.Errorf("this is a table, which needs --map to say what it means\nits columns are %s\na map to start from:\n\n%s",
			quotedList(names), starter(names, valuesByColumn(lines[i:], separator, len(names))))
	}
	return nil
}

// valuesByColumn gives each column's different values, sorted.
func valuesByColumn(lines []string, separator byte, width int) [][]string {
	values := make([][]string, width)
	for _, text := range lines {
		cells, _ := split(nil, text, separator) // a bad row is no help here
		for i, cell := range cells[:min(width, len(cells))] {
			if cell != "" {
				values[i] = append(values[i], cell)
			}
		}
	}
	for i := range values {
		slices.Sort(values[i])
		values[i] = slices.Compact(values[i])
	}
	return values
}

// starter guesses the columns. It leaves the meaning of each state open, since a wrong guess there would be believed.
func starter(names []string, values [][]string) string {
	var times []string
	var others []int
	for i, name := range names {
		if len(values[i]) > 0 && looksLikeTime.MatchString(values[i][0]) && len(times) < 2 {
			times = append(times, strconv.Quote(name))
		} else if len(values[i]) > 0 {
			others = append(others, i)
		}
	}
	text := fmt.Sprintf("map: 1\ntime: {column: [%s], zone: UTC}\n", strings.Join(times, ", "))
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(len(values[b]), len(values[a])) })
	var assets, states []string
	const fewColumns = 4
	if len(others) >= 2 && len(others) <= fewColumns {
		asset, state := others[0], others[1]
		text += fmt.Sprintf("rows: {asset: %q, state: %q}\n", names[asset], names[state])
		assets, states = values[asset], values[state]
	} else {
		seen := map[string]bool{}
		for _, i := range others {
			assets = append(assets, names[i])
			for _, value := range values[i] {
				seen[value] = true
			}
		}
		states = slices.Sorted(maps.Keys(seen))
	}
	const shown = 8
	text += fmt.Sprintf("assets:\n  - match: \"{element}\"  # to fit %s\n    states:  # give each its meaning, such as occupied, free, stop, proceed, left or right\n",
		quotedList(assets[:min(len(assets), shown/2)]))
	for _, state := range states[:min(len(states), shown)] {
		text += fmt.Sprintf("      %.60q:\n", state)
	}
	return strings.TrimSuffix(text, "\n")
}
