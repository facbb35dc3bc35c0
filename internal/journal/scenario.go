package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// ScenarioStart is the time at which every scenario begins. Only wait moves it on.
var ScenarioStart = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

// scenarioReader gives each input of a scenario its sequence and time.
type scenarioReader struct {
	lines    *bufio.Scanner
	line     int
	sequence uint64
	now      int64
}

// newScenarioReader takes decoded text.
func newScenarioReader(text io.Reader) *scenarioReader {
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, MaxLineBytes+1)
	return &scenarioReader{lines: lines, now: ScenarioStart.UnixNano()}
}

func (s *scenarioReader) next() (Record, error) {
	for s.lines.Scan() {
		s.line++
		record, err := s.parse(s.lines.Text())
		if err != nil {
			return Record{}, fmt.Errorf("line %d: %w", s.line, err)
		}
		if record.Line != 0 {
			return record, nil
		}
	}
	switch err := s.lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return Record{}, fmt.Errorf("line %d: longer than the limit of %d bytes", s.line+1, MaxLineBytes)
	case err != nil:
		return Record{}, err
	}
	return Record{}, io.EOF
}

func (s *scenarioReader) parse(text string) (Record, error) {
	line, err := ParseLine(text)
	switch {
	case err != nil, line == Line{}:
		return Record{}, err
	case line.Expect != nil && s.sequence == 0:
		return Record{}, errors.New("expect needs a line before it")
	case line.Expect != nil:
		return Record{Expect: line.Expect, Line: s.line}, nil
	case int64(line.Wait) > math.MaxInt64/2-s.now:
		return Record{}, errors.New("the waits add up to more than the limit of 90 years")
	}
	s.sequence++
	s.now += int64(line.Wait)
	line.Input.Sequence, line.Input.TimeUnixNano = s.sequence, s.now
	return Record{Input: line.Input, Line: s.line}, nil
}

// RunScenario plays scenario text and writes each output's line to transcript.
// The error joins a [*Failure] for each failed expect, and names the first bad line.
func RunScenario(text io.Reader, step Step, transcript io.Writer) error {
	scenario := newScenarioReader(textfile.NewReader(text))
	var outputs []*messages.Output
	var failures []error
	for {
		record, err := scenario.next()
		switch {
		case errors.Is(err, io.EOF):
			return errors.Join(failures...)
		case err != nil:
			return errors.Join(append(failures, err)...)
		case record.Expect != nil:
			if failure := record.Expect.Check(record.Line, outputs); failure != nil {
				failures = append(failures, failure)
			}
		default:
			outputs = step(record.Input)
			for _, out := range outputs {
				if _, err := fmt.Fprintln(transcript, FormatOutput(out)); err != nil {
					return err
				}
			}
		}
	}
}
