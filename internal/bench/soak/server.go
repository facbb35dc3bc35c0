package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"os"
	"os/exec"

	"github.com/tappet-rail/tappet/internal/daemon/broker"
)

// serve prints its URL, and then its memory for each line that it reads.
func serve(dir string) error {
	b, err := broker.Open(broker.Config{Listen: "127.0.0.1:0", DataDir: dir, NoSync: true}, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	defer b.Close()
	fmt.Println(b.URL)
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		fmt.Println(inUse())
	}
	return nil
}

// server is the other end of serve.
type server struct {
	url       string
	command   *exec.Cmd
	questions io.WriteCloser
	answers   io.Reader
}

func startServer(dir string) (*server, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	s := &server{command: exec.Command(self, "--serve", dir)}
	s.command.Stderr = os.Stderr
	if s.questions, err = s.command.StdinPipe(); err != nil {
		return nil, err
	}
	if s.answers, err = s.command.StdoutPipe(); err != nil {
		return nil, err
	}
	if err := s.command.Start(); err != nil {
		return nil, err
	}
	_, err = fmt.Fscanln(s.answers, &s.url)
	return s, err
}

func (s *server) inUse() (bytes float64) {
	fmt.Fprintln(s.questions)
	if _, err := fmt.Fscanln(s.answers, &bytes); err != nil {
		return math.NaN()
	}
	return bytes
}

func (s *server) stop() error { return errors.Join(s.questions.Close(), s.command.Wait()) }
