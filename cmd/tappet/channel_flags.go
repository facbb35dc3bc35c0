package main

import (
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/rules"
)

// channelFlags are the flags of every command that runs the rules.
type channelFlags struct {
	conditions string
	practice   string
	follow     bool
	times      rules.Times
	supervise  []string
}

type timeFlag struct {
	name, usage string
	value       *time.Duration
}

func (f *channelFlags) timeFlags() []timeFlag {
	return []timeFlag{
		{"confirm-time", "time for the operator to confirm a command", &f.times.Confirm},
		{"subsidiary-time", "time for which a confirmed subsidiary signal may be shown", &f.times.Subsidiary},
		{"point-time", "time for a point to arrive", &f.times.Point},
		{"approach-time", "approach-locking time", &f.times.Approach},
		{"overlap-time", "time from a train's arrival to the overlap's release", &f.times.Overlap},
		{"grace-time", "time for which a disagreement may last before it is an alarm", &f.times.Grace},
		{"source-time", "time for which a supervised source may be silent", &f.times.Source},
	}
}

func (f *channelFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.conditions, "conditions", "", "condition `file` or decision table, in place of the built-in conditions")
	flags.BoolVar(&f.follow, "follow", false, "take a signal that clears with no command as the primary's request")
	flags.StringVar(&f.practice, "practice", "", "`file` that says how this railway is worked")
	flags.StringSliceVar(&f.supervise, "supervise", nil, "`sources` to supervise from the start, such as primary")
	f.times = rules.DefaultTimes()
	for _, flag := range f.timeFlags() {
		flags.DurationVar(flag.value, flag.name, *flag.value, flag.usage)
	}
}

func (f *channelFlags) config() (config rules.Config, err error) {
	for _, flag := range f.timeFlags() {
		if *flag.value <= 0 {
			return config, fmt.Errorf("--%s is %v, and must be more than 0", flag.name, *flag.value)
		}
	}
	config = rules.Config{Conditions: rules.DefaultConditions(), Times: f.times, Supervise: f.supervise, Follow: f.follow}
	if f.practice != "" {
		if config.Practice, err = rules.LoadPractice(f.practice); err != nil {
			return config, err
		}
	}
	if f.conditions != "" {
		if config.Conditions, err = rules.LoadConditions(f.conditions); err != nil {
			return config, err
		}
		fmt.Fprintf(os.Stderr, "tappet: conditions: %v\n", config.Conditions)
	}
	return config, nil
}
