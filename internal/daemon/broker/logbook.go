package broker

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
)

// A server that cannot read the end of a stream cuts it off, and starts as if it had
// never been longer. So the data directory keeps the evidence outside the streams.

const (
	logbookFolder = "read"
	cutSuffix     = ".cut"
	logbookSize   = 4 + 8 + 8 + 4
)

// Logbook notes how far a station's journal has been read. It is never synced: it has only to
// outlive the process. Without an embedded server it is nil, and its methods do nothing.
type Logbook struct {
	path string
	file *os.File
}

// Reading is an entry of the journal, with the number of its era and the journal's time by then.
type Reading struct {
	Era      uint32
	Sequence uint64
	UnixNano int64
}

// Logbook opens a station's logbook. The broker closes it.
func (b *Broker) Logbook(station string) *Logbook {
	if b.embedded == nil {
		return nil
	}
	l := &Logbook{path: filepath.Join(b.embedded.dir, logbookFolder, station)}
	// On a full disk this fails, and so does each Note. The journal then takes nothing that would need one.
	_ = os.MkdirAll(filepath.Dir(l.path), 0o700)
	l.file, _ = os.OpenFile(l.path, os.O_RDWR|os.O_CREATE, 0o600)
	b.logbooks = append(b.logbooks, l)
	return l
}

// Note replaces the last reading.
func (l *Logbook) Note(r Reading) {
	if l == nil {
		return
	}
	record := binary.LittleEndian.AppendUint32(make([]byte, 0, logbookSize), r.Era)
	record = binary.LittleEndian.AppendUint64(record, r.Sequence)
	record = binary.LittleEndian.AppendUint64(record, uint64(r.UnixNano))
	_, _ = l.file.WriteAt(binary.LittleEndian.AppendUint32(record, crc32.ChecksumIEEE(record)), 0)
}

// Last is zero if the logbook is new or damaged.
func (l *Logbook) Last() Reading {
	if l == nil {
		return Reading{}
	}
	record, order := make([]byte, logbookSize), binary.LittleEndian
	if _, err := l.file.ReadAt(record, 0); err != nil || order.Uint32(record[20:]) != crc32.ChecksumIEEE(record[:20]) {
		return Reading{}
	}
	return Reading{order.Uint32(record), order.Uint64(record[4:]), int64(order.Uint64(record[12:]))}
}

// Cut tells whether a server has cut the end off the station's journal or outputs, since the last Settle.
func (l *Logbook) Cut() bool {
	if l == nil {
		return false
	}
	_, err := os.Stat(l.path + cutSuffix)
	return err == nil
}

// Settle says that the cut is on record as a fault.
func (l *Logbook) Settle() {
	if l != nil {
		_ = os.Remove(l.path + cutSuffix) // if it stays, the fault is raised once more
	}
}
