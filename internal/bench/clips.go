package main

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

//go:embed clips
var clipsSources embed.FS

// clips is the peer: a small C program around the CLIPS library, built when it is needed.
type clips struct {
	dir string
}

func buildCLIPS(parent string) (clips, error) {
	dir, err := os.MkdirTemp(parent, "clips")
	if err != nil {
		return clips{}, err
	}
	if err := os.CopyFS(dir, clipsSources); err != nil {
		return clips{}, err
	}
	c := clips{filepath.Join(dir, "clips")}
	compile := exec.Command("cc", "-O2", "-o", "driver", "driver.c", "-lclips", "-lm")
	compile.Dir = c.dir
	if output, err := compile.CombinedOutput(); err != nil {
		return c, fmt.Errorf("cannot build the CLIPS driver, which needs a C compiler and CLIPS 6.30 (Debian: libclips-dev): %w\n%s", err, output)
	}
	return c, nil
}

// A record is a fact for CLIPS, or a result from either side: a template's number and its slots in order.
type record struct {
	template int32
	slots    [4]int32
}

// run gives the driver a workload, and returns what it measured and what its rules reported.
func (c clips) run(w workload) (m measurement, reported []record, err error) {
	var input []byte
	for _, records := range [][]record{w.setup, w.events} {
		input = append(strconv.AppendInt(input, int64(len(records)), 10), '\n')
		for _, r := range records {
			input = fmt.Appendln(input, r.template, r.slots[0], r.slots[1], r.slots[2], r.slots[3])
		}
	}
	rules, err := clipsSources.ReadFile("clips/" + cmp.Or(w.file, w.name) + ".clp")
	if err != nil {
		return m, nil, err
	}
	if err := os.WriteFile(filepath.Join(c.dir, "rules.clp"), append(rules, w.program...), 0o600); err != nil {
		return m, nil, err
	}
	pace := "each"
	if w.batch {
		pace = "batch"
	}
	driver := exec.Command(filepath.Join(c.dir, "driver"), append([]string{"rules.clp", pace}, w.templates...)...)
	driver.Dir, driver.Stdin, driver.Stderr = c.dir, bytes.NewReader(input), os.Stderr
	output, err := driver.Output()
	if err != nil {
		return m, nil, fmt.Errorf("CLIPS: %w\n%s", err, output)
	}

	lines := bytes.NewReader(output)
	var count int
	_, err = fmt.Fscan(lines, &m.cost, &m.fired, &count)
	reported = make([]record, count)
	for i := 0; i < count && err == nil; i++ {
		r := &reported[i].slots
		_, err = fmt.Fscan(lines, &r[0], &r[1], &r[2], &r[3])
	}
	if err != nil {
		return m, nil, fmt.Errorf("CLIPS printed %.200q: %w", output, err)
	}
	return m, reported, nil
}
