package maps

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

func TestTheReferencePageIsTrue(t *testing.T) {
	blocks := map[string][]string{}
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(must(os.ReadFile("../../docs/reference/maps.md"))), -1) {
		blocks[block[1]] = append(blocks[block[1]], block[2])
	}
	var all []*Map
	for _, text := range blocks["yaml"] {
		all = append(all, must(Parse("maps.md", []byte(text))))
	}
	recording := must(Open(strings.NewReader(blocks["csv"][0]), all[0], Options{}))
	defer recording.Close()
	var got string
	err := recording.EachStep(func(in *messages.Input, _ []*messages.Output) error {
		got += journal.Stamp(in.GetSequence(), in.GetTimeUnixNano()) + " > " + journal.FormatInput(in) + "\n"
		return nil
	})
	if err != nil || got != blocks["text"][0] {
		t.Errorf("got %v\n%s", err, got)
	}
}
