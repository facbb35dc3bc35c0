package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/cobra"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
	"github.com/tappet-rail/tappet/internal/daemon/export"
	"github.com/tappet-rail/tappet/internal/daemon/wire"
	"github.com/tappet-rail/tappet/internal/journal"
)

func init() { register("log", newLogExportCommand) }

const exportOpenTime = 10 * time.Second

type exportFlags struct {
	clientFlags
	dataDir string
	earlier int
	format  journal.Format
}

func newLogExportCommand() *cobra.Command {
	var flags exportFlags
	cmd := &cobra.Command{
		Use:   "export [--nats URL | --data DIR] [OUT]",
		Short: "Write a daemon's journal and recorded outputs to a log",
		Long: `Write a station's journal, with the outputs that were recorded for it, to a log.

OUT is JSON Lines if it ends in .jsonl, otherwise binary; .zst after that compresses it.
Without OUT, JSON Lines go to standard output. --data also reads the directory of
a daemon that is not running. If the journal was trimmed, the log begins with a snapshot.
An upgrade, a change of station and a loss each begin a new log: --earlier 1 writes the one before.`,
		Example: `  tappet log export monday.log.zst
  tappet log export --data /var/lib/tappet --station Aldwick monday.jsonl`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path := "-"
			if len(args) == 0 {
				flags.format.JSON = true
			} else {
				path = args[0]
			}
			named := journal.FormatFor(path)
			flags.format = journal.Format{JSON: flags.format.JSON || named.JSON, Compressed: flags.format.Compressed || named.Compressed}
			if path == "-" && isTerminal(os.Stdout) && flags.format != (journal.Format{JSON: true}) {
				return errors.New("a binary log is not for the terminal; give a file, or --json")
			}
			return flags.export(cmd, path)
		},
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&flags.dataDir, "data", "", "the data `directory` of a daemon with an embedded server, in place of --nats")
	cmd.Flags().IntVar(&flags.earlier, "earlier", 0, "go back by this `number` of upgrades, changes and losses")
	cmd.Flags().BoolVar(&flags.format.JSON, "json", false, "write JSON Lines, whatever OUT is called")
	cmd.Flags().BoolVar(&flags.format.Compressed, "compress", false, "compress with zstd, whatever OUT is called")
	return cmd
}

func (f *exportFlags) export(cmd *cobra.Command, path string) error {
	ctx, stop := untilInterrupted(cmd.Context())
	defer stop()
	name, err := f.stationName()
	if err != nil {
		return err
	}
	conn, disconnect, err := f.connect(cmd.Flags().Changed("nats"))
	if err != nil {
		return err
	}
	defer disconnect()
	opening, cancel := context.WithTimeout(ctx, exportOpenTime)
	defer cancel()
	source, err := export.OpenEarlier(opening, conn, name, f.earlier)
	if err != nil {
		return err
	}
	settling, cancel := context.WithTimeout(ctx, wire.PulseValidity)
	defer cancel()
	if !source.Settled(settling) {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning: no daemon is up to date with the journal, so the outputs of the last inputs may not be recorded yet")
	}
	log, err := journal.Create(path, f.format, source.Header)
	if err != nil {
		return err
	}
	counts, err := source.Copy(ctx, log)
	if err != nil {
		log.Abort()
		return err
	}
	if err := log.Close(); err != nil {
		return err
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "%s: %d inputs and %d outputs, after entry %d\n", journal.Quote(source.Header.Station), counts.Inputs, counts.Outputs, source.After)
	if source.Earlier > 0 {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: it begins at an upgrade, a change or a loss; --earlier %d writes what came before\n", f.earlier+1)
	}
	return nil
}

// connect opens the data directory with a server of its own, unless a daemon has it.
func (f *exportFlags) connect(urlGiven bool) (conn *nats.Conn, disconnect func(), err error) {
	if f.dataDir != "" && !urlGiven {
		if _, err := os.Stat(filepath.Join(f.dataDir, "jetstream")); err != nil {
			return nil, nil, fmt.Errorf("%s is not the data directory of a daemon: %w", f.dataDir, err)
		}
		own, err := broker.Open(broker.Config{DataDir: f.dataDir}, slog.New(slog.DiscardHandler))
		if err == nil {
			return own.Conn, own.Close, nil
		}
		if !errors.Is(err, broker.ErrInUse) {
			return nil, nil, err
		}
		if f.url, err = broker.RunningAt(f.dataDir); err != nil {
			return nil, nil, err
		}
	}
	if conn, err = f.dial(wire.Tappet); err != nil {
		return nil, nil, err
	}
	return conn, conn.Close, nil
}
