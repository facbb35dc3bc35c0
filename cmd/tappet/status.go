package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/messages"
)

func init() { register(topLevel, newStatusCommand) }

func newStatusCommand() *cobra.Command {
	var flags sendFlags
	cmd := &cobra.Command{
		Use:   "status [--nats URL]",
		Short: "Print a daemon's alarms, blocks, locks and routes",
		Long: `Print what is in force at a station: alarms, blocks, locks, barred points, lost
vehicles, routes and consents. Asking changes nothing, and any role may.

Each flag may also be set as $TAPPET_SOME_FLAG.`,
		Example: `  tappet status
  tappet status --nats nats://127.0.0.1:4222 --station Aldwick --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), flags.timeout)
			defer cancel()
			station, disconnect, err := flags.reach(ctx, wire.Observer)
			if err != nil {
				return err
			}
			defer disconnect()
			overview, err := station.Overview(ctx)
			if err != nil {
				return err
			}
			if !flags.asJSON {
				printOverview(cmd.OutOrStdout(), overview)
				return nil
			}
			encoded, err := protojson.MarshalOptions{UseProtoNames: true, EmitDefaultValues: true}.Marshal(overview)
			if err != nil {
				return err
			}
			return printJSON(cmd.OutOrStdout(), json.RawMessage(encoded))
		},
	}
	flags.register(cmd)
	cmd.Flags().DurationVar(&flags.timeout, "timeout", 15*time.Second, "how long to wait for the daemon")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the answer as JSON")
	return cmd
}

// printOverview gives each thing a line that begins with its kind, for grep.
func printOverview(w io.Writer, o *messages.Overview) {
	state := "is ready"
	if o.GetTrouble() != "" {
		state = "is not ready: " + journal.Printable(o.GetTrouble())
	}
	fmt.Fprintf(w, "%s, after input %d, %s\n", journal.Quote(o.GetStation()), o.GetSequence(), state)
	var lines []string
	for _, alarm := range o.GetAlarms() {
		lines = append(lines, journal.FormatOutput(&messages.Output{Body: &messages.Output_Alarm{Alarm: alarm}}))
	}
	for _, list := range []struct {
		word  string
		names []string
	}{{"blocked", o.GetBlocks()}, {"locked", o.GetLocks()}, {"barred", o.GetBars()}, {"lost-vehicle", o.GetLostVehicles()}} {
		for _, name := range list.names {
			lines = append(lines, list.word+" "+journal.Quote(name))
		}
	}
	for _, route := range o.GetRoutes() {
		lines = append(lines, "route "+journal.Quote(route.GetName())+" "+journal.Printable(route.GetState()))
	}
	for _, consent := range o.GetConsents() {
		lines = append(lines, journal.FormatOutput(&messages.Output{Body: &messages.Output_Consent{Consent: consent}}))
	}
	if o.GetOmitted() > 0 {
		lines = append(lines, fmt.Sprintf("and %d more that did not fit one message", o.GetOmitted()))
	}
	if len(lines) == 0 {
		lines = append(lines, "nothing is in force")
	}
	for _, line := range lines {
		fmt.Fprintln(w, line)
	}
}
