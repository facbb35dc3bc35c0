package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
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
	ownWords []string // if not nil, the only words that status takes beside its keywords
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
	if err := s.checkWord(line.Input.GetStatus().GetPosition().GetWord()); err != nil {
		return Record{}, err
	}
	s.sequence++
	s.now += int64(line.Wait)
	line.Input.Sequence, line.Input.TimeUnixNano = s.sequence, s.now
	return Record{Input: line.Input, Line: s.line}, nil
}

func (s *scenarioReader) checkWord(own string) error {
	if own == "" || s.ownWords == nil || slices.ContainsFunc(s.ownWords, func(w string) bool { return strings.EqualFold(w, own) }) {
		return nil
	}
	hint := textfile.Suggest(own, append(StatusWords(), s.ownWords...))
	if hint == "" {
		hint = "; a name with spaces goes in double quotes"
	}
	return fmt.Errorf("%.60q is no status word%s", own, hint)
}

// KnowPositionWords makes a scenario refuse a status word that is neither a keyword nor one of these.
// Otherwise a misspelt word is taken for a position, and left to the channel to reject.
func (r *Reader) KnowPositionWords(words []string) {
	if scenario, ok := r.records.(*scenarioReader); ok {
		scenario.ownWords = append([]string{"left", "right"}, words...)
	}
}

// RunScenario plays scenario text and writes each output's line to transcript.
// The error joins a [*Failure] for each failed expect, and names the first bad line.
func RunScenario(text io.Reader, step Step, transcript io.Writer) error {
	var failures []error
	player := Player{Step: step, Failed: func(failure *Failure) { failures = append(failures, failure) }}
	player.Stepped = func(_ *messages.Input, outputs []*messages.Output) error {
		for _, out := range outputs {
			if _, err := fmt.Fprintln(transcript, FormatOutput(out)); err != nil {
				return err
			}
		}
		return nil
	}
	_, err := player.Play(&Reader{records: newScenarioReader(textfile.NewReader(text))})
	return errors.Join(append(failures, err)...)
}
