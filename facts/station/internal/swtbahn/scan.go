package swtbahn

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

type token struct {
	text string // "" at the end of the file
	at   draft.Location
}

func (t token) is(keyword string) bool { return strings.EqualFold(t.text, keyword) }

// tokenPattern matches what to skip, and then a connector, a quantity, a word, a string or any one character.
var tokenPattern = regexp.MustCompile(`^(?:[\s\pZ]+|#.*|//.*|/\*(?s:.*?)\*/)*(--|->|\d+\.\d+\pL*|[\pL\pM\pN_]+|"[^"\n]*"|.|\z)`)

// scanner hands out the tokens of a layout, and keeps the first error.
type scanner struct {
	rest string
	at   draft.Location
	next token
	err  error
}

func newScanner(file, text string) *scanner {
	s := &scanner{rest: text, at: draft.Location{File: file, Line: 1, Column: 1}}
	s.take()
	return s
}

func (s *scanner) take() token {
	taken := s.next
	span := tokenPattern.FindStringSubmatchIndex(s.rest)
	s.advance(s.rest[:span[2]])
	s.next = token{s.rest[span[2]:span[3]], s.at}
	s.advance(s.next.text)
	s.rest = s.rest[span[3]:]
	return taken
}

func (s *scanner) advance(over string) {
	if last := strings.LastIndexByte(over, '\n'); last >= 0 {
		s.at.Line += strings.Count(over, "\n")
		s.at.Column, over = 1, over[last+1:]
	}
	s.at.Column += utf8.RuneCountInString(over)
}

func (s *scanner) failf(t token, format string, args ...any) {
	if s.err == nil {
		s.err = t.at.Errorf(format, args...)
	}
}

func (s *scanner) unexpected(wanted string, keywords ...string) {
	if s.next.text == "" {
		s.failf(s.next, "the file stops where %s should follow", wanted)
	}
	s.failf(s.next, "expected %s, found %q%s", wanted, s.next.text, textfile.Suggest(s.next.text, keywords))
}

// accept takes a keyword if it comes next.
func (s *scanner) accept(keyword string) bool {
	if s.err != nil || !s.next.is(keyword) {
		return false
	}
	s.take()
	return true
}

func (s *scanner) expect(keyword string) {
	if !s.accept(keyword) {
		s.unexpected(`"`+keyword+`"`, keyword)
	}
}

var namePattern = regexp.MustCompile(`^[\pL_"]`)

func (s *scanner) name() token {
	if !namePattern.MatchString(s.next.text) || s.next.is("end") {
		s.unexpected("a name")
	}
	name := s.take()
	name.text = strings.Trim(name.text, `"`)
	return name
}

func (s *scanner) number() token {
	if s.next.text == "" || s.next.text[0] < '0' || s.next.text[0] > '9' {
		s.unexpected("a number")
	}
	return s.take()
}

// more is the condition of a loop over a list that "end" closes.
func (s *scanner) more() bool {
	if s.next.text == "" {
		s.unexpected(`"end"`)
	}
	return s.err == nil && !s.accept("end")
}

// skipList passes over a list, and the inner lists that the given keywords open.
func (s *scanner) skipList(openers ...string) {
	for depth := 1; depth > 0 && s.err == nil; {
		if !s.more() {
			depth--
			continue
		}
		taken := s.take()
		for _, opener := range openers {
			if taken.is(opener) {
				depth++
			}
		}
	}
}
