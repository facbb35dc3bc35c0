package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/plain"
)

func init() { replayExtensions = append(replayExtensions, addUnjudged) }

// addUnjudged ends a replay with what it could not judge, so that a quiet run is not taken for a clean one.
func addUnjudged(*cobra.Command) func(*replayRun) error {
	return func(r *replayRun) error {
		r.after = append(r.after, r.sayUnjudged)
		return nil
	}
}

func (r *replayRun) sayUnjudged() (err error) {
	names := append([]string{}, r.channel.Unjudged()...)
	if r.asJSON {
		if r.recording != nil {
			if r.extra["recording"], err = json.Marshal(r.recording.Tally()); err != nil {
				return err
			}
		}
		r.extra["unjudged"], err = json.Marshal(names)
		return err
	}
	if len(names) > 0 || r.config.Follow || r.recording != nil {
		err = r.out.Flush() // keeps the two streams in order
		fmt.Fprintf(r.cmd.ErrOrStderr(), "tappet: %s: %s\n", r.path, journal.Printable(plain.Unjudged(names)))
	}
	return err
}
