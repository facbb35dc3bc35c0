package journal

import (
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// Player feeds a log or scenario to a channel, in constant memory.
type Player struct {
	Step   Step
	Until  Moment // the last input to play
	Verify bool   // stop at the first output that is not the recorded one

	// These may be nil.
	Stepped  func(in *messages.Input, outputs []*messages.Output) error
	Recorded func(*messages.Output) // is given the log's own outputs, after their input's step
	Failed   func(*Failure)
	Prefetch func(elements [][]byte) // is told of the elements that come next

	// With a Vocabulary, a misspelt "expect no" fails. Doubted is told of one with a word that is merely unknown.
	Vocabulary *Vocabulary
	Doubted    func(line int, doubt string)
}

// Summary is what came of playing.
type Summary struct {
	Inputs       int         `json:"input_count"`
	Outputs      int         `json:"output_count"`
	Expectations int         `json:"expectations"`
	Failed       int         `json:"expectations_failed"`
	Verified     int         `json:"verified"` // outputs that were as recorded
	Difference   *Difference `json:"difference,omitempty"`
	CutOff       string      `json:"cut_off,omitempty"` // where the log stops short
}

// Difference is the first place where a replay and the record part. An empty side said nothing more.
type Difference struct {
	Sequence uint64 `json:"sequence"`
	Input    string `json:"input"`
	Recorded string `json:"recorded"`
	Replayed string `json:"replayed"`
}

// playing is the state of one Play.
type playing struct {
	*Player
	Summary
	start     int64
	announced int // inputs that Prefetch has been told of
	names     [][]byte
	outputs   []*messages.Output // of the last input
	unmatched []*messages.Output // those that the record has not shown yet
	last      *messages.Input    // a copy, kept only to verify
}

// Play runs to the end, to Until, or to a cut, which the summary reports and is no error.
func (p *Player) Play(log *Reader) (Summary, error) {
	state := playing{Player: p}
	for state.Difference == nil {
		state.lookAhead(log)
		record, err := log.Next()
		switch {
		case err == nil:
			err = state.take(record)
		case errors.Is(err, ErrCutOff):
			state.CutOff = err.Error()
			return state.Summary, nil
		case errors.Is(err, io.EOF):
			state.compare(nil)
		}
		if err != nil {
			if errors.Is(err, io.EOF) {
				break
			}
			return state.Summary, err
		}
	}
	return state.Summary, nil
}

func (s *playing) take(record Record) error {
	switch {
	case record.Input != nil:
		return s.step(record.Input)
	case record.Output != nil:
		if s.compare(record.Output); s.Recorded != nil {
			s.Recorded(record.Output)
		}
	default:
		s.Expectations++
		if failure := s.check(record.Expect, record.Line); failure != nil {
			if s.Summary.Failed++; s.Player.Failed != nil {
				s.Player.Failed(failure)
			}
		}
	}
	return nil
}

func (s *playing) check(expect *Expectation, line int) *Failure {
	failure := expect.Check(line, s.outputs)
	if s.Vocabulary == nil {
		return failure
	}
	switch doubt, slip := s.Vocabulary.Doubt(expect.Words); {
	case slip && (failure != nil || expect.None):
		failure = expect.failure(line, s.outputs)
		failure.Slip = doubt
	case doubt != "" && failure == nil && expect.None && s.Doubted != nil:
		s.Doubted(line, doubt)
	}
	return failure
}

func (s *playing) step(in *messages.Input) error {
	if s.Inputs == 0 {
		s.start = in.GetTimeUnixNano()
	}
	if s.compare(nil); s.Difference != nil || s.Until.Passed(in, s.start) {
		return io.EOF
	}
	if s.Verify {
		s.last = proto.CloneOf(in)
	}
	s.outputs = s.Step(in)
	s.unmatched = s.outputs
	if s.Vocabulary != nil {
		s.Vocabulary.learnStep(in, s.outputs)
	}
	s.Inputs++
	s.Outputs += len(s.outputs)
	if s.Stepped == nil {
		return nil
	}
	return s.Stepped(in, s.outputs)
}

// compare holds the next replayed output against a recorded one, which is nil at the end of a step.
func (s *playing) compare(recorded *messages.Output) {
	if !s.Verify || recorded == nil && len(s.unmatched) == 0 {
		return
	}
	var replayed *messages.Output
	if len(s.unmatched) > 0 {
		replayed, s.unmatched = s.unmatched[0], s.unmatched[1:]
	}
	if proto.Equal(recorded, replayed) {
		s.Verified++
		return
	}
	s.Difference = &Difference{s.last.GetSequence(), FormatInput(s.last), lineOf(recorded), lineOf(replayed)}
	if s.Difference.Recorded == s.Difference.Replayed { // in something that the line leaves out
		s.Difference.Recorded, s.Difference.Replayed = jsonOf(recorded), jsonOf(replayed)
	}
}

func lineOf(out *messages.Output) string {
	if out == nil {
		return ""
	}
	return FormatOutput(out)
}

func jsonOf(out *messages.Output) string {
	text, err := MarshalJSON(out)
	if err != nil {
		return err.Error()
	}
	return Printable(string(text))
}

func (d *Difference) String() string {
	orNothing := func(line string) string {
		if line == "" {
			return "(nothing more)"
		}
		return line
	}
	return fmt.Sprintf("first difference at input %d: %s\n  recorded: %s\n  replayed: %s",
		d.Sequence, d.Input, orNothing(d.Recorded), orNothing(d.Replayed))
}
