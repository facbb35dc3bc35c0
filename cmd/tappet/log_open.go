package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/maps"
)

// maxNamedBadRows keeps a file of nothing but bad rows from flooding the terminal.
const maxNamedBadRows = 100

// logSource is the flags that say how to read a log that is not Tappet's own.
type logSource struct {
	mapPath     string
	skipBadRows bool
}

func (s *logSource) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.mapPath, "map", "", "read LOG as a recorder's CSV, by the map in `FILE`")
	cmd.Flags().BoolVar(&s.skipBadRows, "skip-bad-rows", false, "with --map, name each row that cannot be read and go on")
}

// openedLog is a log, a scenario or a recorder's CSV, with a progress bar if it is a file and stderr is a terminal.
type openedLog struct {
	*journal.Reader
	recording *maps.Recording // nil without a map
	progress  *progress
}

func (l *openedLog) close() {
	l.Close()
	l.progress.close()
}

// open says on stderr what a map left out. The station may be nil.
func (s *logSource) open(cmd *cobra.Command, path string, station *facts.Station) (log *openedLog, err error) {
	var m *maps.Map
	if s.mapPath != "" {
		if m, err = maps.Load(s.mapPath); err != nil {
			return nil, err
		}
	} else if s.skipBadRows {
		return nil, errors.New("--skip-bad-rows goes with --map")
	}
	file := os.Stdin
	if path != "-" {
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
	}
	log = &openedLog{progress: newProgress(file)}
	cmd.SetErr(log.progress.around(cmd.ErrOrStderr()))
	if m == nil {
		err = log.openOwn()
	} else {
		err = log.openForeign(m, maps.Options{Station: station, BadRow: s.badRowNamer(cmd, path)})
	}
	if err != nil {
		log.progress.close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if log.recording != nil {
		for _, note := range log.recording.Tally().Notes() {
			fmt.Fprintf(cmd.ErrOrStderr(), "tappet: %s: %s\n", path, note)
		}
	}
	return log, nil
}

func (s *logSource) badRowNamer(cmd *cobra.Command, path string) func(error) {
	if !s.skipBadRows {
		return nil
	}
	named := 0
	return func(err error) {
		if named++; named <= maxNamedBadRows {
			warn(cmd, path, err.Error())
		} else if named == maxNamedBadRows+1 {
			warn(cmd, path, "further bad rows are only counted")
		}
	}
}

func (l *openedLog) openOwn() (err error) {
	var head beginning
	l.Reader, err = journal.NewReader(io.TeeReader(l.progress, &head))
	if err != nil || l.Scenario {
		if advice := maps.Advise(head.text); advice != nil {
			err = advice
		}
	}
	head.text, head.done = nil, true
	return err
}

func (l *openedLog) openForeign(m *maps.Map, options maps.Options) (err error) {
	l.progress.size *= 2 // the rows are read first, and then played
	if l.recording, err = maps.Open(l.progress, m, options); err != nil {
		if _, oneRow := errors.AsType[*maps.RowError](err); oneRow {
			err = fmt.Errorf("%w\n--skip-bad-rows goes on without such rows", err)
		}
		return err
	}
	fileSize := float64(l.progress.read)
	l.Reader = journal.ReaderOf(l.recording.Header, func() (journal.Record, error) {
		if done, total := l.recording.Progress(); l.progress.size > 0 && total > 0 {
			l.progress.show(int64(fileSize * (1 + float64(done)/float64(total))))
		}
		return l.recording.Next()
	}, l.recording.Close)
	return nil
}

// beginning keeps the first bytes that pass, so that a pipe too can be looked at twice.
type beginning struct {
	text []byte
	done bool
}

func (b *beginning) Write(text []byte) (int, error) {
	const enough = 1 << 20
	if !b.done && len(b.text) < enough {
		b.text = append(b.text, text...)
	}
	return len(text), nil
}
