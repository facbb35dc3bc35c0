package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/messages"
)

// maxRememberedNames bounds the memory spent on suggesting a name.
const maxRememberedNames = 100_000

// selection is the flags that pick steps from a log.
type selection struct {
	from, until journal.Moment
	filter      journal.Filter
}

func (s *selection) register(cmd *cobra.Command) {
	cmd.Flags().Var(&s.from, "from", "begin at this "+momentHelp)
	cmd.Flags().Var(&s.until, "until", "stop after this moment, written as for --from")
	cmd.Flags().StringArrayVar(&s.filter.Names, "element", nil, "keep the steps that mention this element, section or route `NAME`, or a route from or to it; may be repeated")
	cmd.Flags().StringSliceVar(&s.filter.Kinds, "kind", nil, "keep the steps with an input or output of this `KIND`, such as command, route, rejected or alarm")
	cmd.Flags().StringArrayVar(&s.filter.Sources, "source", nil, "keep the steps whose input came from this `SOURCE`; may be repeated")
}

func (s *selection) check() error {
	for i, kind := range s.filter.Kinds {
		if s.filter.Kinds[i] = strings.ToLower(kind); !slices.Contains(journal.FilterKinds(), s.filter.Kinds[i]) {
			return fmt.Errorf("unknown kind %q%s\nkinds: %s", kind, textfile.Suggest(kind, journal.FilterKinds()), strings.Join(journal.FilterKinds(), " "))
		}
	}
	return nil
}

// filtered says what the filter keeps; "" if everything.
func (s *selection) filtered() string {
	words := slices.Concat(s.filter.Names, s.filter.Kinds, s.filter.Sources)
	if len(words) == 0 {
		return ""
	}
	return "filtered by " + strings.Join(words, ", ")
}

type stepVisitor = func(*messages.Input, []*messages.Output) error

// each calls early, if not nil, for the steps before --from, and kept for those that are picked.
// It warns of a cut, and of a name that no step mentions.
func (s *selection) each(cmd *cobra.Command, path string, log *journal.Reader, early, kept stepVisitor) error {
	var start int64
	var started, begun bool
	mentioned := map[string]bool{}
	s.learnRoutes(path)
	err := log.EachStep(func(in *messages.Input, outputs []*messages.Output) error {
		if !started {
			started, start = true, in.GetTimeUnixNano()
		}
		begun = begun || !s.from.Awaited(in, start)
		switch {
		case s.until.Passed(in, start):
			return io.EOF
		case !begun && early != nil:
			return early(in, outputs)
		case !begun:
			return nil
		}
		s.remember(mentioned, in, outputs)
		if !s.filter.Keeps(in, outputs) {
			return nil
		}
		return kept(in, outputs)
	})
	if errors.Is(err, journal.ErrCutOff) {
		warn(cmd, path, err.Error()+"; all that comes before the cut was used")
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for _, name := range s.filter.Names {
		if !mentioned[name] && !slices.ContainsFunc(slices.Collect(maps.Keys(mentioned)), func(route string) bool { return journal.NamedAfter(route, name) }) {
			warn(cmd, path, fmt.Sprintf("no step mentions %q%s", name, textfile.Suggest(name, slices.Collect(maps.Keys(mentioned)))))
		}
	}
	return nil
}

// learnRoutes reads a file once beforehand, since only a later consent may show at which signal a route starts.
func (s *selection) learnRoutes(path string) {
	if info, err := os.Stat(path); len(s.filter.Names) == 0 || path == "-" || err != nil || !info.Mode().IsRegular() {
		return
	}
	log, err := journal.Open(path)
	if err != nil {
		return
	}
	defer log.Close()
	if log.Header.InputsOnly {
		return
	}
	_ = log.EachStep(func(in *messages.Input, outputs []*messages.Output) error { // the second reading reports a fault
		s.filter.LearnRoutes(in, outputs)
		return nil
	})
}

func (s *selection) remember(mentioned map[string]bool, in *messages.Input, outputs []*messages.Output) {
	if len(s.filter.Names) == 0 {
		return
	}
	for _, name := range journal.NamesOf(in, outputs) {
		if len(mentioned) < maxRememberedNames || slices.Contains(s.filter.Names, name) {
			mentioned[name] = true
		}
	}
}
