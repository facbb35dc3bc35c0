package journal

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/messages"
)

// Expectation is an expect line.
type Expectation struct {
	None  bool // no output may have all the words
	Words []string
}

func parseExpectation(args []word) (*Expectation, error) {
	if len(args) == 0 {
		return nil, errors.New(`write "expect WORD…" or "expect no WORD…"`)
	}
	if args[0].keyword() == "no" {
		return &Expectation{None: true, Words: texts(args[1:])}, nil
	}
	return &Expectation{Words: texts(args)}, nil
}

func (e *Expectation) String() string {
	words := []string{"expect"}
	if e.None {
		words = append(words, "no")
	}
	for _, w := range e.Words {
		words = append(words, quoteName(w, "no"))
	}
	return strings.Join(words, " ")
}

// Holds judges the outputs of one line.
func (e *Expectation) Holds(outputs []*messages.Output) bool {
	return slices.ContainsFunc(outputs, e.matches) != e.None
}

func (e *Expectation) matches(out *messages.Output) bool {
	line := wordsOfOutput(out)
	return !slices.ContainsFunc(e.Words, func(wanted string) bool { return !line.has(wanted) })
}

// has finds a name, a word, or a run of words that was expected in quotes.
func (p phrase) has(wanted string) bool {
	run := strings.Fields(wanted)
	for i, w := range p {
		if w.matches(wanted) || len(run) > 1 && i+len(run) <= len(p) && slices.EqualFunc(p[i:i+len(run)], run, word.matches) {
			return true
		}
	}
	return false
}

// matches overlooks the punctuation round a word of text, and capitals in what
// looks like a keyword. Short names keep their case: signal A is not the word "a".
func (w word) matches(wanted string) bool {
	bare := w.bare()
	if w.text == wanted || bare == wanted {
		return true
	}
	isKeyword := (len(bare) > 3 || bare == "asd") && strings.Trim(bare, "abcdefghijklmnopqrstuvwxyz-") == ""
	return isKeyword && strings.EqualFold(bare, wanted)
}

func (w word) bare() string {
	if w.quoted {
		return w.text
	}
	return strings.Trim(w.text, `(),.:;?"`)
}

// Failure is an expectation that did not hold.
type Failure struct {
	Line   int      `json:"line"`
	Expect string   `json:"expect"`
	Got    []string `json:"got"`
	Slip   string   `json:"slip,omitempty"` // which word is misspelt
}

// Check returns nil if the expectation holds for the outputs.
func (e *Expectation) Check(line int, outputs []*messages.Output) *Failure {
	if e.Holds(outputs) {
		return nil
	}
	return e.failure(line, outputs)
}

func (e *Expectation) failure(line int, outputs []*messages.Output) *Failure {
	failure := &Failure{Line: line, Expect: e.String(), Got: []string{}}
	for _, out := range outputs {
		failure.Got = append(failure.Got, FormatOutput(out))
	}
	return failure
}

func (f *Failure) Error() string {
	got := " no output"
	if len(f.Got) > 0 {
		got = "\n    " + strings.Join(f.Got, "\n    ")
	}
	if f.Slip != "" {
		got += "\n  " + f.Slip
	}
	return fmt.Sprintf("line %d: %s: failed; got%s", f.Line, f.Expect, got)
}
