package maps

import (
	"bufio"
	"cmp"
	"container/heap"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// change is one state of one asset, as a row or a cell gave it.
type change struct {
	time         int64
	line         uint32
	asset, value uint32
}

const (
	changeBytes = 20
	maxChanges  = 100_000_000
	runLength   = 1 << 17 // changes that are sorted in memory
)

func (c change) compare(other change) int {
	return cmp.Or(cmp.Compare(c.time, other.time), cmp.Compare(c.line, other.line), cmp.Compare(c.asset, other.asset))
}

// sorter puts changes in the order of time, in flat memory. No window would do: a recorder may
// write one location's whole fortnight before the next. Long files go to disk in sorted runs, which are then merged.
type sorter struct {
	batch   []change
	count   int
	scratch *scratchFile
	runs    runs
}

func (s *sorter) add(c change) error {
	if s.count++; s.count > maxChanges {
		return fmt.Errorf("more than the limit of %d states", maxChanges)
	}
	if s.batch = append(s.batch, c); len(s.batch) == runLength {
		return s.spill()
	}
	return nil
}

func (s *sorter) spill() (err error) {
	if s.scratch == nil {
		if s.scratch, err = newScratchFile(); err != nil {
			return err
		}
	}
	slices.SortFunc(s.batch, change.compare)
	out := bufio.NewWriterSize(s.scratch, 64<<10)
	for _, c := range s.batch {
		record := binary.LittleEndian.AppendUint64(out.AvailableBuffer(), uint64(c.time))
		for _, field := range [...]uint32{c.line, c.asset, c.value} {
			record = binary.LittleEndian.AppendUint32(record, field)
		}
		_, _ = out.Write(record) // Flush reports an error
	}
	section := io.NewSectionReader(s.scratch, int64(len(s.runs))*runLength*changeBytes, int64(len(s.batch))*changeBytes)
	s.runs, s.batch = append(s.runs, &run{in: bufio.NewReader(section)}), s.batch[:0]
	return out.Flush()
}

// finish ends adding, and makes ready for next.
func (s *sorter) finish() error {
	if s.scratch == nil {
		slices.SortFunc(s.batch, change.compare)
		return nil
	}
	if len(s.batch) > 0 {
		if err := s.spill(); err != nil {
			return err
		}
	}
	s.batch = nil
	for _, r := range s.runs {
		if err := r.advance(); err != nil {
			return err
		}
	}
	heap.Init(&s.runs)
	return nil
}

// next returns io.EOF after the last.
func (s *sorter) next() (c change, err error) {
	switch {
	case len(s.batch) > 0:
		c, s.batch = s.batch[0], s.batch[1:]
		return c, nil
	case len(s.runs) == 0:
		return c, io.EOF
	}
	c = s.runs[0].head
	if err = s.runs[0].advance(); errors.Is(err, io.EOF) {
		heap.Pop(&s.runs)
		return c, nil
	}
	heap.Fix(&s.runs, 0)
	return c, err
}

func (s *sorter) close() {
	if s.scratch != nil {
		s.scratch.drop()
		s.scratch = nil
	}
}

// run is a sorted stretch of the scratch file.
type run struct {
	in     *bufio.Reader
	head   change
	record [changeBytes]byte
}

func (r *run) advance() error {
	_, err := io.ReadFull(r.in, r.record[:])
	order := binary.LittleEndian
	r.head = change{int64(order.Uint64(r.record[:])), order.Uint32(r.record[8:]), order.Uint32(r.record[12:]), order.Uint32(r.record[16:])}
	return err
}

// runs is a heap, by each run's head.
type runs []*run

func (h runs) Len() int           { return len(h) }
func (h runs) Less(i, j int) bool { return h[i].head.compare(h[j].head) < 0 }
func (h runs) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runs) Push(r any)        { *h = append(*h, r.(*run)) }

func (h *runs) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
