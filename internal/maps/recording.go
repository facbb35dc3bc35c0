package maps

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
)

// Options say how a recording is read.
type Options struct {
	// Station, if not nil, keeps out the assets whose element it does not have.
	Station *facts.Station
	// BadRow, if not nil, is told of each row that cannot be read, and reading goes on. Otherwise such a row is an error.
	BadRow func(error)
}

// Recording is a recorder's CSV as a log of notifications, in the order of time. Close it.
type Recording struct {
	*journal.Reader
	Zone *time.Location // the map's; nil for UTC

	changes changeReader
	tally   Tally
}

// Open reads all the rows, so a bad one is found before anything is played.
func Open(in io.Reader, m *Map, options Options) (*Recording, error) {
	if len(m.layout.time) == 0 {
		return nil, fmt.Errorf(`%s names no "time" column, so it cannot read a CSV`, m.file)
	}
	r := &Recording{Zone: m.layout.clock.zone}
	rows := rowReader{Translator: m.NewTranslator(options.Station), clock: clock{clockFormat: m.layout.clock}, sorter: &sorter{}, tally: &r.tally}
	if err := rows.readAll(in, options.BadRow); err != nil {
		rows.sorter.close()
		return nil, err
	}
	r.changes = changeReader{sorter: rows.sorter, assets: rows.assets, newestFirst: rows.earlier > rows.later, restated: &r.tally.Restated}
	header := journal.Header{InputsOnly: true}
	if r.tally.BadRows > 0 {
		header.Incomplete = []string{"bad rows were left out: " + fmt.Sprint(r.tally.BadRows)}
	}
	r.Reader = journal.ReaderOf(header, r.changes.next, rows.sorter.close)
	return r, nil
}

// Tally says what became of the rows. Its Restated is complete once the log has been read to its end.
func (r *Recording) Tally() Tally { return r.tally }

// Progress gives the number of states that have been read, and that there are.
func (r *Recording) Progress() (done, total int) { return r.changes.taken, r.changes.sorter.count }

// rowReader checks each row, and hands its changes to the sorter.
type rowReader struct {
	*Translator
	clock          clock
	sorter         *sorter
	tally          *Tally
	header         *header
	columns        []*asset // if each asset has a column; nil for those of the time
	changes        []change
	last           int64
	earlier, later int // rows that are so, against the row before
}

func (r *rowReader) readAll(in io.Reader, badRow func(error)) error {
	plain, done, err := unpack(in)
	if err != nil {
		return err
	}
	defer done()
	csv := newTable(plain)
	if err := r.readHeader(csv); err != nil {
		return err
	}
	for {
		cells, line, err := csv.nextRow()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if err := r.readRow(cells, uint32(line)); err != nil {
			if r.header.repeated(cells) {
				continue
			}
			if errors.Is(err, errTooManyAssets) {
				return fmt.Errorf("line %d: %w", line, err)
			}
			if err = (&RowError{line, err}); badRow == nil {
				return err
			}
			r.tally.BadRows++
			badRow(err)
			continue
		}
		for _, c := range r.changes {
			if err := r.sorter.add(c); err != nil {
				return err
			}
		}
	}
	r.tally.sum(r.Translator)
	r.tally.OutOfOrder = min(r.earlier, r.later)
	if r.sorter.count == 0 && r.tally.Rows > 0 {
		return fmt.Errorf("no row gives the state of an element\n%s", strings.Join(r.tally.Notes(), "\n"))
	}
	return r.sorter.finish()
}

// RowError is a row that cannot be read, in a file that can.
type RowError struct {
	Line int
	Err  error
}

func (e *RowError) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *RowError) Unwrap() error { return e.Err }

func (r *rowReader) readHeader(csv *table) (err error) {
	layout := &r.m.layout
	if len(layout.columns) > 0 {
		r.header, err = layout.locate(layout.columns)
	} else {
		r.header, err = csv.findHeader(layout)
	}
	if err != nil || !layout.columnPerAsset() {
		return err
	}
	r.columns = make([]*asset, len(r.header.names))
	for i, name := range r.header.names {
		if slices.Contains(r.header.time, i) {
			continue
		}
		if name != "" && r.byName[name] != nil {
			return fmt.Errorf("two columns are called %.60q", name)
		}
		if r.columns[i], err = r.asset(name); err != nil {
			return err
		}
	}
	return nil
}

func (r *rowReader) readRow(cells []string, line uint32) error {
	if len(cells) > len(r.header.names) {
		return fmt.Errorf("the row has %d cells, and the header %d", len(cells), len(r.header.names))
	}
	when, err := r.clock.read(joined(cells, r.header.time...))
	if err != nil {
		return err
	}
	r.changes = r.changes[:0]
	if r.columns == nil {
		err = r.readAssetAndState(cells, change{time: when, line: line})
	}
	for i, a := range r.columns[:min(len(cells), len(r.columns))] {
		if a != nil && cells[i] != "" && err == nil {
			err = r.take(a, cells[i], change{time: when, line: line})
		}
	}
	if err != nil {
		return err
	}
	switch r.tally.Rows++; {
	case r.tally.Rows == 1:
	case when < r.last:
		r.earlier++
	case when > r.last:
		r.later++
	}
	r.last = when
	return nil
}

func (r *rowReader) readAssetAndState(cells []string, c change) error {
	name, state := joined(cells, r.header.asset...), joined(cells, r.header.state)
	if strings.TrimSpace(name) == "" {
		return errors.New("the row names no asset")
	}
	a, err := r.asset(name)
	if err != nil {
		return err
	}
	return r.take(a, state, c)
}

func (r *rowReader) take(a *asset, state string, c change) (err error) {
	if a.rows++; a.unused != nil {
		return nil
	}
	c.asset = a.index
	c.value, err = r.value(a, state)
	r.changes = append(r.changes, c)
	return err
}

func joined(cells []string, columns ...int) (text string) {
	for _, column := range columns {
		if column < len(cells) && text == "" {
			text = cells[column]
		} else if column < len(cells) {
			text += " " + cells[column]
		}
	}
	return text
}
