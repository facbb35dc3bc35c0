package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// quietStart is how long a job may take without getting a bar.
const quietStart = 300 * time.Millisecond

// progress reads a file, and shows on a terminal how far it has got.
type progress struct {
	file       *os.File
	size, read int64 // size is 0 if there is to be no bar
	due        time.Time
	bar        *progressbar.ProgressBar // nil while none is on the screen
}

func newProgress(file *os.File) *progress {
	p := &progress{file: file, due: time.Now().Add(quietStart)}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && isTerminal(os.Stderr) {
		p.size = info.Size()
	}
	return p
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (p *progress) Read(buffer []byte) (int, error) {
	n, err := p.file.Read(buffer)
	p.read += int64(n)
	p.show(p.read)
	return n, err
}

func (p *progress) show(done int64) {
	if p.size > 0 && time.Now().After(p.due) {
		if p.bar == nil {
			p.bar = progressbar.NewOptions64(p.size, progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(40),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		}
		_ = p.bar.Set64(min(done, p.size)) // a bar that cannot be drawn must not end the job
	}
}

func (p *progress) hide() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.due = time.Now().Add(quietStart)
}

func (p *progress) close() {
	p.hide()
	p.size, p.bar = 0, nil
	p.file.Close()
}

// around takes the bar off the screen whenever w writes to a terminal.
func (p *progress) around(w io.Writer) io.Writer {
	if p.size == 0 || !isTerminal(w) {
		return w
	}
	return barHider{p, w}
}

type barHider struct {
	progress *progress
	io.Writer
}

func (h barHider) Write(text []byte) (int, error) {
	h.progress.hide()
	return h.Writer.Write(text)
}
