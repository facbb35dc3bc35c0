package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/console"
	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/messages"
)

func init() { replayExtensions = append(replayExtensions, extendReplayWithServe) }

func extendReplayWithServe(cmd *cobra.Command) func(*replayRun) error {
	var (
		serve   bool
		address string
		options console.Options
	)
	cmd.Flags().BoolVar(&serve, "serve", false, "open the log in the console, to step through it in a browser")
	cmd.Flags().StringVar(&address, "http", "127.0.0.1:0", "`address` for --serve; port 0 is any that is free")
	cmd.Flags().StringVar(&options.Token, "http-token", "", "`token` that --serve asks for; prefer $TAPPET_HTTP_TOKEN")
	registerConsoleHosts(cmd, &options)
	cmd.Example += "\n  tappet replay --station station.yaml --serve monday.log"

	return func(r *replayRun) error {
		if !serve {
			for _, flag := range []string{"http", "http-token", "console-host"} {
				if cmd.Flags().Changed(flag) {
					return fmt.Errorf("--%s goes with --serve", flag)
				}
			}
			return nil
		}
		for _, flag := range []string{"json", "explain", "why-not", "coverage"} {
			if cmd.Flags().Changed(flag) {
				return fmt.Errorf("--%s is for a replay that prints, and does not go with --serve", flag)
			}
		}
		if _, _, err := net.SplitHostPort(address); err != nil {
			return fmt.Errorf("--http: %q is not HOST:PORT", address)
		}
		options.Token = cmp.Or(options.Token, os.Getenv("TAPPET_HTTP_TOKEN"))
		if options.Token == "" && !broker.IsLoopback(address) {
			return fmt.Errorf("--http %s would show the log to anyone on the network: give --http-token", address)
		}
		r.instead = func() error { return r.serve(address, options) }
		return nil
	}
}

// serve plays the whole log once, and then serves it until it is interrupted.
func (r *replayRun) serve(address string, options console.Options) error {
	listener, err := net.Listen("tcp", address) // first, so that a port in use is not found out after a long log
	if err != nil {
		return fmt.Errorf("--http: %w", err)
	}
	defer func() { _ = listener.Close() }() // the server may have closed it
	recording, err := console.NewRecording(r.station, r.config, r.channel)
	if err != nil {
		return err
	}
	if r.recording != nil {
		options.Zone = r.recording.Zone
	}
	r.quiet = true
	r.player.Step = recording.Step
	r.player.Stepped = func(*messages.Input, []*messages.Output) error { return recording.Err() }
	// A failed expectation is just what one may want to look at.
	verdict := r.play()
	if verdict != nil && !errors.Is(verdict, errCheckFailed) {
		return verdict
	}
	ctx, stop := untilInterrupted(r.cmd.Context())
	defer stop()
	server := &http.Server{Handler: console.Replay(options, recording), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	fmt.Fprintf(r.cmd.OutOrStdout(), "The log is open at http://%s/ until Ctrl-C.\n", listener.Addr())
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return verdict
}
