package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/tappet-rail/tappet/internal/daemon/client"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
	"github.com/tappet-rail/tappet/internal/plain"
	"github.com/tappet-rail/tappet/messages"
)

func init() { register(topLevel, newSendCommand) }

type sendFlags struct {
	clientFlags
	timeout time.Duration
	asJSON  bool
	plain   bool
}

func newSendCommand() *cobra.Command {
	var flags sendFlags
	cmd := &cobra.Command{
		Use:   "send [--nats URL] WORDS…",
		Short: "Send one scenario line to a daemon, and print the outputs",
		Long: `Send one scenario line to a daemon. It returns once the line is processed, and
prints every output of that step. A rejected command is an output like any other:
the exit status is 0. "wait" prints whatever the station says in that time.

Each flag may also be set as $TAPPET_SOME_FLAG.`,
		Example: `  tappet send all clear
  tappet send route A-N2
  tappet send --nats nats://127.0.0.1:4222 --json status T2 occupied
  tappet send wait 15s`,
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveNoFileComp
			}
			return journal.Keywords(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			line, err := journal.ParseLine(journal.JoinArguments(args))
			switch {
			case err != nil:
				return err
			case line.Expect != nil:
				return errors.New("expect belongs in a scenario file; see 'tappet replay --help'")
			case line.Input == nil:
				return errors.New("nothing to send; try 'tappet send all clear'")
			}
			return flags.send(cmd, line)
		},
	}
	flags.register(cmd)
	cmd.Flags().DurationVar(&flags.timeout, "timeout", 15*time.Second, "how long to wait for the daemon")
	cmd.Flags().BoolVar(&flags.asJSON, "json", false, "print the response as JSON")
	cmd.Flags().BoolVar(&flags.plain, "plain", false, "print each output as a sentence")
	cmd.MarkFlagsMutuallyExclusive("json", "plain")
	return cmd
}

func (f *sendFlags) send(cmd *cobra.Command, line journal.Line) error {
	role := wire.RoleOf(line.Input)
	if line.Wait > 0 {
		role = wire.Observer
	}
	ctx, cancel := context.WithTimeout(cmd.Context(), f.timeout)
	defer cancel()
	station, disconnect, err := f.reach(ctx, role)
	if err != nil {
		return err
	}
	defer disconnect()
	if line.Wait > 0 {
		return f.listen(cmd.OutOrStdout(), station, line.Wait)
	}
	response, err := station.Send(ctx, line.Input)
	if err != nil {
		return err
	}
	if response.GetLate() {
		fmt.Fprintln(cmd.ErrOrStderr(), "note: the daemon was catching up, so later inputs may have overtaken this answer")
	}
	if omitted := response.GetOmitted(); omitted > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: %d more outputs did not fit the response; 'tappet log export' has them\n", omitted)
	}
	return f.print(cmd.OutOrStdout(), response)
}

// listen prints lines as they come, but JSON as one response at the end.
func (f *sendFlags) listen(w io.Writer, station *client.Client, duration time.Duration) error {
	var mu sync.Mutex
	heard := &messages.Response{}
	stop, err := station.Outputs(func(out *messages.Output) {
		mu.Lock()
		defer mu.Unlock()
		if f.asJSON {
			heard.Outputs, heard.Sequence = append(heard.Outputs, out), out.GetSequence()
		} else {
			fmt.Fprintln(w, f.word(out))
		}
	})
	if err != nil {
		return err
	}
	time.Sleep(duration)
	stop()
	mu.Lock()
	defer mu.Unlock()
	return f.print(w, heard)
}

func (f *sendFlags) word(out *messages.Output) string {
	if f.plain {
		return plain.Output(out)
	}
	return journal.FormatOutput(out)
}

func (f *sendFlags) print(w io.Writer, response *messages.Response) error {
	if !f.asJSON {
		for _, out := range response.GetOutputs() {
			fmt.Fprintln(w, f.word(out))
		}
		return nil
	}
	outputs := []json.RawMessage{}
	for _, out := range response.GetOutputs() {
		encoded, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(out)
		if err != nil {
			return err
		}
		outputs = append(outputs, encoded)
	}
	return printJSON(w, struct {
		Sequence uint64            `json:"sequence"`
		Outputs  []json.RawMessage `json:"outputs"`
		Late     bool              `json:"late"`
		Omitted  uint32            `json:"omitted"`
	}{response.GetSequence(), outputs, response.GetLate(), response.GetOmitted()})
}
