package maps

import (
	"fmt"
	"io"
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
	r.changes = changeReader{sorter: rows.sorter, assets: rows.assets, newestFirst: rows.newestFirst(), restated: &r.tally.Restated}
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
