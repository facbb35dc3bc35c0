package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/logic"
	"github.com/tappet-rail/tappet/internal/logic/builtin"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/rules"
)

func init() { replayExtensions = append(replayExtensions, checkExpectedWords) }

// checkExpectedWords keeps a misspelt "expect no" from passing.
func checkExpectedWords(cmd *cobra.Command) func(*replayRun) error {
	return func(r *replayRun) error {
		if !r.log.Scenario {
			return nil
		}
		conditions := conditionTerms([]byte(builtin.Default))
		if data, err := textfile.ReadFile(cmd.Flag("conditions").Value.String(), logic.MaxFileSize); err == nil {
			conditions = append(conditions, conditionTerms(data)...)
		}
		r.player.Vocabulary = journal.NewVocabulary(slices.Concat(conditions, channelTerms(r.station, r.channel))...)
		r.player.Doubted = func(line int, doubt string) {
			warn(cmd, r.path, fmt.Sprintf("line %d may be unable to fail: %s", line, doubt))
		}
		return nil
	}
}

// channelTerms lists the station's names, the rules, the sources and the kinds of alarm.
func channelTerms(station *facts.Station, channel *rules.Channel) []string {
	stats := channel.Stats()
	terms := slices.Concat(stats.Supervised, positionWords(station), []string{"tappet"})
	terms = slices.AppendSeq(terms, maps.Keys(stats.Alarms))
	terms = slices.AppendSeq(terms, maps.Keys(stats.Firings))
	terms = slices.AppendSeq(terms, maps.Keys(station.NodesByName()))
	for _, route := range station.Routes {
		terms = append(terms, route.Name)
	}
	return terms
}

// conditionTerms lists a condition file's attributes, clauses and reasons. A table has the attributes of the built-in file.
func conditionTerms(data []byte) []string {
	file, err := logic.ReadFile("", data)
	if err != nil {
		return nil
	}
	terms := logic.Names(file.Attributes)
	for _, requirement := range file.Requirements {
		terms = append(terms, requirement.Name)
		terms = append(terms, strings.Fields(requirement.Reason)...)
	}
	return terms
}
