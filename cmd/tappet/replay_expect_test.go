package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/examples"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
)

// A new word of the rules that is spelt almost like an old one belongs in journal's vocabulary.
func TestNoWordOfTheTranscriptsIsTakenForASlip(t *testing.T) {
	vocabulary := journal.NewVocabulary(append(channelTerms(examples.Station(), exampleChannel(t)), conditionTerms([]byte(builtin.Default))...)...)
	paths, _ := filepath.Glob("../../rules/testdata/scenarios/*.scenario")
	plainWord, said := regexp.MustCompile(`^[a-z][a-z-]{2,}$`), map[string]bool{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		typed := map[string]bool{}
		for line := range strings.Lines(string(text)) {
			for _, word := range strings.Fields(line) {
				if !strings.HasPrefix(line, "#") {
					typed[word] = true
				} else if strings.HasPrefix(line, "#>") && plainWord.MatchString(word) && !typed[word] {
					said[word] = true
				}
			}
		}
	}
	if len(said) < 100 {
		t.Fatalf("only %d words in the transcripts", len(said))
	}
	for word := range said {
		if doubt, slip := vocabulary.Doubt([]string{word}); slip {
			t.Error(doubt)
		}
	}
}
