// Command bench runs Tappet and a peer in turn on the same work, and reports the median ratio.
//
//	go run ./internal/bench [engine|replay|daemon|scale]... [--json] [--runs N] [--only NAME] [--profile FILE]
//
// Without a suite it runs engine, replay and daemon. The first two need a C compiler and CLIPS 6.30
// (Debian: libclips-dev).
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"runtime/pprof"
	"slices"
	"strings"
	"text/tabwriter"
)

// A suite prepares its benchmarks. It may keep files in dir, which is removed afterwards.
type suite func(dir string) ([]benchmark, error)

var suites = map[string]suite{}

// register adds a suite. Each suite's file calls it from init.
func register(name string, prepare suite) { suites[name] = prepare }

type options struct {
	suites  []string
	json    bool
	runs    int
	only    string
	profile string
}

func main() {
	opts, err := parseArguments(os.Args[1:])
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err == nil {
		err = run(opts)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		if errors.Is(err, errDifferentWork) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

func parseArguments(args []string) (options, error) {
	var opts options
	flags := flag.NewFlagSet("bench [engine|replay|daemon|scale]", flag.ContinueOnError)
	flags.BoolVar(&opts.json, "json", false, "print the results as JSON")
	flags.IntVar(&opts.runs, "runs", 5, "how often to run each side")
	flags.StringVar(&opts.only, "only", "", "run just the benchmark of this `name`")
	flags.StringVar(&opts.profile, "profile", "", "write a CPU profile to this `file`")
	for {
		if err := flags.Parse(args); err != nil {
			return opts, err
		}
		if flags.NArg() == 0 {
			break
		}
		name := flags.Arg(0)
		if suites[name] == nil {
			return opts, fmt.Errorf("unknown suite %q: choose from %s", name, strings.Join(slices.Sorted(maps.Keys(suites)), ", "))
		}
		opts.suites, args = append(opts.suites, name), flags.Args()[1:]
	}
	if opts.runs < 1 {
		return opts, errors.New("--runs must be at least 1")
	}
	if len(opts.suites) == 0 {
		opts.suites = slices.DeleteFunc([]string{"engine", "replay", "daemon"}, func(name string) bool { return suites[name] == nil })
	}
	return opts, nil
}

func run(opts options) error {
	dir, err := os.MkdirTemp("", "tappet-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if opts.profile != "" {
		file, err := os.Create(opts.profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}

	var results []result
	for _, name := range opts.suites {
		benchmarks, err := suites[name](dir)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, b := range benchmarks {
			if opts.only != "" && opts.only != b.name {
				continue
			}
			r, err := b.compare(opts.runs, os.Stderr)
			if err != nil {
				return fmt.Errorf("%s: %w", b.name, err)
			}
			results = append(results, r)
		}
	}
	if len(results) == 0 {
		return fmt.Errorf("no benchmark %q in %s", opts.only, strings.Join(opts.suites, ", "))
	}
	return printResults(os.Stdout, results, opts.json)
}

func printResults(w io.Writer, results []result, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(results)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "name\tratio\trange\tTappet\tpeer\tper\tfired\tpeer fired\t")
	for _, r := range results {
		fmt.Fprintf(table, "%s\t%.2f×\t%.2f–%.2f\t%s\t%s\t%s\t%d\t%d\t%s\n", r.Name, r.Ratio, r.LowestRatio, r.HighestRatio,
			formatNanoseconds(r.Nanoseconds), formatNanoseconds(r.PeerNanoseconds), r.Unit, r.Fired, r.PeerFired, r.Note)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := io.WriteString(w, summary(results))
	return err
}

// summary gives the geometric mean and the worst case of the ratios to CLIPS, if there are several.
func summary(results []result) string {
	var names []string
	logarithms, worst := 0.0, result{Ratio: math.Inf(1)}
	for _, r := range results {
		if r.inMean {
			names, logarithms = append(names, r.Name), logarithms+math.Log(r.Ratio)
		}
		if r.toCLIPS && r.Ratio < worst.Ratio {
			worst = r
		}
	}
	if len(names) < 2 {
		return ""
	}
	return fmt.Sprintf("\ngeometric mean %.1f× (%s)\nworst case %.1f× (%s)\n",
		math.Exp(logarithms/float64(len(names))), strings.Join(names, ", "), worst.Ratio, worst.Name)
}

func formatNanoseconds(ns float64) string {
	switch {
	case ns < 1e4:
		return fmt.Sprintf("%.0f ns", ns)
	case ns < 1e6:
		return fmt.Sprintf("%.1f µs", ns/1e3)
	default:
		return fmt.Sprintf("%.1f ms", ns/1e6)
	}
}
