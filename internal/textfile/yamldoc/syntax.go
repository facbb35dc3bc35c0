package yamldoc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/tappet-rail/tappet/internal/textfile"
)

var syntaxMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)

// plainer rewords the parser's commonest complaints. None quotes the file, which may hold a password.
var plainer = []struct{ complaint, message string }{
	{"did not find expected ',' or ']'", "a list in [ ] lacks a comma or its closing bracket"},
	{"did not find expected ',' or '}'", "a mapping in { } lacks a comma or its closing brace"},
	{"found unexpected end of stream", "a quotation mark is not closed"},
	{"could not find expected ':'", "expected 'key: value', with a space after the colon"},
	{"did not find expected key", "this line is not indented like its neighbours, or has text after a closing quote or bracket"},
	{"mapping values are not allowed", "a colon is out of place; check the indentation, or put the value in quotes"},
	{"found unknown escape character", `a backslash in "double quotes" begins an escape; use 'single quotes'`},
	{"unknown anchor", "a value that begins with * must be in quotes, unless it names an anchor"},
	{"did not find expected alphabetic", "a value that begins with * or & must be in quotes"},
}

func syntaxError(file string, text []byte, err error) error {
	at, message := textfile.Location{File: file}, err.Error()
	if parts := syntaxMessage.FindStringSubmatch(message); parts != nil {
		at.Line, _ = strconv.Atoi(parts[1]) // no line gives 0
		message = parts[2]
	}
	if strings.Contains(message, "max depth") {
		return at.Errorf("nested deeper than the limit of %d levels", maxNesting)
	}
	for _, p := range plainer {
		if strings.HasPrefix(message, p.complaint) {
			message = p.message
		}
	}
	const handWritten = 256 << 10
	if len(text) > handWritten {
		return at.Errorf("not valid YAML: %s", message)
	}
	lines := slices.Collect(bytes.Lines(text))
	at.Line = faultyLine(lines)
	line := lines[at.Line-1]
	indented := bytes.TrimLeft(line, " ")
	at.Column = len(line) - len(indented) + 1
	if bytes.HasPrefix(indented, []byte("\t")) {
		message = "this line is indented with a tab; YAML needs spaces"
	} else if space, found := noBreakSpaceIn(file, text, 1, at.Line); found {
		at, message = space, noBreakSpace
	}
	return at.Errorf("not valid YAML: %s", message)
}

const noBreakSpace = "this line has a no-break space; YAML needs ordinary ones"

// misplacedSpace is a no-break space where YAML needs a space: in the indentation, or after a dash or a key.
var misplacedSpace = regexp.MustCompile(`^(?: *|[ -]*-|[^#"']*?:)([\x{a0}\x{202f}])`)

// noBreakSpaceIn finds the last misplaced space in a span of lines.
func noBreakSpaceIn(file string, text []byte, from, to int) (at textfile.Location, found bool) {
	number := 0
	for line := range bytes.Lines(text) {
		if number++; number > to {
			break
		} else if number < from {
			continue
		}
		if match := misplacedSpace.FindSubmatchIndex(line); match != nil {
			at, found = textfile.Location{File: file, Line: number, Column: utf8.RuneCount(line[:match[2]]) + 1}, true
		}
	}
	return at, found
}

// faultyLine finds the fewest lines that fail as the whole text does. The parser
// itself names the line on which the enclosing block begins, which may be far above.
func faultyLine(lines [][]byte) int {
	whole := complaintAbout(lines)
	return 1 + sort.Search(len(lines)-1, func(i int) bool { return complaintAbout(lines[:i+1]) == whole })
}

func complaintAbout(lines [][]byte) string {
	// The parser takes a block on the first line for one whose place it does not know.
	decoder := yaml.NewDecoder(io.MultiReader(strings.NewReader("\n"), bytes.NewReader(bytes.Join(lines, nil))))
	for {
		if err := decoder.Decode(&yaml.Node{}); errors.Is(err, io.EOF) {
			return ""
		} else if err != nil {
			return fmt.Sprint(err)
		}
	}
}
