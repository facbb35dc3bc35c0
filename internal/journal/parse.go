package journal

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// MaxLineBytes is the longest scenario line.
const MaxLineBytes = 64 << 10

// Line is one line of scenario text. For a blank line or a comment it is zero.
type Line struct {
	Input  *messages.Input // without sequence and time; a Tick for wait
	Wait   time.Duration   // passes before Input
	Expect *Expectation
}

// usages gives the form of each kind of line by its first word.
var usages = map[string]string{
	"all":         "all clear",
	"status":      "status ELEMENT WORD…",
	"heartbeat":   "heartbeat SOURCE [NUMBER]",
	"primary":     "primary accepted|rejected [ID]",
	"fault":       "fault CAUSE… | fault ended",
	"tick":        "tick",
	"from":        "from SOURCE [NUMBER] LINE",
	"id":          "id ID LINE",
	"wait":        "wait DURATION",
	"expect":      "expect [no] WORD…",
	"asd":         "asd ELEMENT",
	"subsidiary":  "subsidiary ROUTE | subsidiary START GOAL",
	"confirm":     "confirm ROUTE | confirm START GOAL",
	"check":       "check ROUTE | check START GOAL",
	"route":       "route ROUTE | route START GOAL",
	"cancel":      "cancel ROUTE | cancel START GOAL",
	"release":     "release ROUTE | release START GOAL",
	"throw":       "throw POINT POSITION",
	"lock":        "lock ELEMENT",
	"unlock":      "unlock ELEMENT",
	"block":       "block ELEMENT",
	"unblock":     "unblock ELEMENT",
	"acknowledge": "acknowledge NAME",
	"reset":       "reset SECTION",
	"inspected":   "inspected POINT",
	"train":       "train NAME SECTION… [towards NAME]",
	"collisions":  "collisions [if ELEMENT STATE …]",
	"offers":      "offers SIGNAL [through|stopping]",
}

// Keywords lists the words that a line can begin with, sorted.
func Keywords() []string {
	var keywords []string
	for keyword := range usages {
		keywords = append(keywords, keyword)
	}
	slices.Sort(keywords)
	return keywords
}

// errUsage stands for a line whose words do not fit its keyword.
var errUsage = errors.New("wrong words")

// ParseLine reads one line of scenario text.
func ParseLine(text string) (Line, error) {
	if len(text) > MaxLineBytes {
		return Line{}, fmt.Errorf("the line is longer than the limit of %d bytes", MaxLineBytes)
	}
	if !utf8.ValidString(text) {
		decoded, err := textfile.Decode([]byte(text))
		if err != nil {
			return Line{}, err
		}
		text = string(decoded)
	}
	words, err := splitWords(text)
	if err != nil || len(words) == 0 {
		return Line{}, err
	}
	switch words[0].keyword() {
	case "expect":
		expectation, err := parseExpectation(words[1:])
		return Line{Expect: expectation}, err
	case "wait":
		return parseWait(words[1:])
	}
	in := &messages.Input{}
	if err := parseInput(in, words); err != nil {
		return Line{}, err
	}
	return Line{Input: in}, nil
}

// ParseInput reads a line that must be a message: no wait, expect or blank line.
func ParseInput(text string) (*messages.Input, error) {
	line, err := ParseLine(text)
	switch {
	case err != nil:
		return nil, err
	case line.Expect != nil || line.Wait > 0:
		return nil, errors.New("wait and expect belong in a scenario file")
	case line.Input == nil:
		return nil, errors.New("the line is empty")
	}
	return line.Input, nil
}

func parseWait(args []word) (Line, error) {
	text := strings.Join(texts(args), " ")
	compact := strings.NewReplacer(" ", "", "min", "m").Replace(strings.ToLower(text))
	wait, err := time.ParseDuration(compact)
	if err != nil || wait < 0 || twoNumbers(args) {
		return Line{}, fmt.Errorf("wait takes a time such as 5s, 1.5s, 200ms or 2m, not %q", text)
	}
	return Line{Wait: wait, Input: &messages.Input{Body: &messages.Input_Tick{Tick: &messages.Tick{}}}}, nil
}

// twoNumbers tells "1 5s", which must not be joined as "5 s" and "1m 5s" are.
func twoNumbers(args []word) bool {
	const digits = "0123456789."
	for i := 1; i < len(args); i++ {
		before, after := args[i-1].text, args[i].text
		if strings.TrimRight(before, digits) != before && strings.TrimLeft(after, digits) != after {
			return true
		}
	}
	return false
}

// parseInput takes off the prefixes "from" and "id", then reads the body.
func parseInput(in *messages.Input, words []word) error {
	keyword, args := words[0].keyword(), words[1:]
	var err error
	switch {
	case keyword == "from" && in.Source == "" && len(args) >= 2:
		if args = parseSource(in, args); len(args) > 0 {
			return parseInput(in, args)
		}
		err = errUsage
	case keyword == "id" && in.Id == "" && len(args) >= 2:
		in.Id = args[0].text
		return parseInput(in, args[1:])
	case usages[keyword] == "":
		return fmt.Errorf("unknown command %.60q%s", words[0].text, textfile.Suggest(words[0].text, Keywords()))
	default:
		err = parseBody(in, keyword, args)
	}
	if !errors.Is(err, errUsage) {
		return err
	}
	if len(args) > 1 {
		return fmt.Errorf("write %q, and put a name with spaces in double quotes", usages[keyword])
	}
	return fmt.Errorf("write %q", usages[keyword])
}

// parseSource reads SOURCE [NUMBER] and returns the words after it.
func parseSource(in *messages.Input, args []word) []word {
	in.Source, args = args[0].text, args[1:]
	if len(args) > 0 {
		if number, err := strconv.ParseUint(args[0].text, 10, 64); err == nil {
			in.SourceSequence, args = number, args[1:]
		}
	}
	return args
}

func parseBody(in *messages.Input, keyword string, args []word) error {
	only := func(keyword string) bool { return len(args) == 1 && args[0].keyword() == keyword }
	switch {
	case keyword == "all" && only("clear"):
		in.Body = &messages.Input_AllClear{AllClear: &messages.AllClear{}}
	case keyword == "tick" && len(args) == 0:
		in.Body = &messages.Input_Tick{Tick: &messages.Tick{}}
	case keyword == "status" && len(args) >= 2:
		status, err := parseStatus(args[0].text, args[1:])
		in.Body = &messages.Input_Status{Status: status}
		return err
	case keyword == "heartbeat":
		if in.Source == "" && len(args) > 0 {
			args = parseSource(in, args)
		}
		if in.Source == "" || len(args) > 0 {
			return errUsage
		}
		in.Body = &messages.Input_Heartbeat{Heartbeat: &messages.Heartbeat{}}
	case keyword == "fault" && only("ended"):
		in.Body = &messages.Input_Fault{Fault: &messages.Fault{Ended: true}}
	case keyword == "fault" && len(args) > 0:
		in.Body = &messages.Input_Fault{Fault: &messages.Fault{Cause: strings.Join(texts(args), " ")}}
	case keyword == "primary":
		return parseVerdict(in, args)
	default:
		command, err := parseCommand(keyword, args)
		in.Body = &messages.Input_Command{Command: command}
		return err
	}
	return nil
}

func parseVerdict(in *messages.Input, args []word) error {
	if len(args) == 0 || len(args) > 2 || args[0].keyword() != "accepted" && args[0].keyword() != "rejected" {
		return errUsage
	}
	verdict := &messages.PrimaryVerdict{Accepted: args[0].keyword() == "accepted"}
	if len(args) == 2 {
		verdict.CommandId = args[1].text
	}
	if in.Source == "" {
		in.Source = messages.PrimarySource
	}
	in.Body = &messages.Input_PrimaryVerdict{PrimaryVerdict: verdict}
	return nil
}
