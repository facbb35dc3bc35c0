// Tappet is a second channel for railway interlockings. Run "tappet help" for
// its commands; each has a file of its own in this folder.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// Scripts rely on these exit statuses.
const (
	exitFine     = 0
	exitFailed   = 1 // a check or expectation failed
	exitBadInput = 2 // wrong usage or unreadable input
)

// errCheckFailed ends a command with status 1. Returned bare it prints nothing,
// for a command that has already reported; wrapped, it prints the message.
var errCheckFailed = errors.New("check failed")

func main() { os.Exit(execute()) }

func execute() int {
	err := newRootCommand().ExecuteContext(context.Background())
	if err == nil {
		return exitFine
	}
	if err.Error() != errCheckFailed.Error() {
		fmt.Fprintln(os.Stderr, "tappet:", err)
	}
	if errors.Is(err, errCheckFailed) {
		return exitFailed
	}
	return exitBadInput
}

// untilInterrupted is for commands that must clean up on SIGINT or SIGTERM.
// A second signal ends the process at once.
func untilInterrupted(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
