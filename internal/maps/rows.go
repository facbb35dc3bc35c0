package maps

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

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
	earlier, later steps // rows that are so, against the row before
}

// steps counts the rows whose time goes one way.
type steps struct {
	count     int
	firstLine uint32
}

func (s *steps) add(line uint32) { s.count, s.firstLine = s.count+1, cmp.Or(s.firstLine, line) }

func (r *rowReader) newestFirst() bool { return r.earlier.count > r.later.count }

func (r *rowReader) readAll(in io.Reader, badRow func(error)) error {
	plain, done, err := unpack(in)
	if err != nil {
		return err
	}
	defer done()
	if codePage := r.m.layout.encoding; codePage != nil {
		plain = transform.NewReader(plain, unicode.BOMOverride(codePage.NewDecoder()))
	}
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
	against := r.earlier
	if r.newestFirst() {
		against = r.later
	}
	r.tally.OutOfOrder, r.tally.disorderLine = against.count, against.firstLine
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
		r.earlier.add(line)
	case when > r.last:
		r.later.add(line)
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
	if a.rows++; a.device == nil {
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
