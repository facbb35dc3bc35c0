package broker

import (
	"encoding/binary"
	"hash/crc32"
	"hash/fnv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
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

// streamEnd is the last block of a station's journal or outputs.
type streamEnd struct {
	station, path string
	size          int64
}

func streamEnds(dir string) (ends []streamEnd) {
	root := filepath.Join(dir, "jetstream")
	for _, account := range namesIn(root) {
		for _, stream := range namesIn(filepath.Join(root, account, "streams")) {
			station, found := strings.CutPrefix(stream, "TAPPET_JOURNAL_")
			if !found {
				if station, found = strings.CutPrefix(stream, "TAPPET_OUTPUTS_"); !found {
					continue
				}
			}
			if path := lastBlock(filepath.Join(root, account, "streams", stream, "msgs")); path != "" {
				ends = append(ends, streamEnd{station, path, sizeOf(path)})
			}
		}
	}
	return ends
}

func lastBlock(dir string) string {
	var numbers []int
	for _, name := range namesIn(dir) {
		if number, err := strconv.Atoi(strings.TrimSuffix(name, ".blk")); err == nil {
			numbers = append(numbers, number)
		}
	}
	if len(numbers) == 0 {
		return ""
	}
	return filepath.Join(dir, strconv.Itoa(slices.Max(numbers))+".blk")
}

func namesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // what cannot be listed, the server cannot open either
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}

// noteCuts runs once the server has opened its streams. An export opens them too, so the finding must outlast the process.
func noteCuts(dir string, before []streamEnd) error {
	for _, end := range before {
		if sizeOf(end.path) >= end.size {
			continue
		}
		if err := os.MkdirAll(filepath.Join(dir, logbookFolder), 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, logbookFolder, end.station+cutSuffix), nil, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// Keeper changes when whatever holds the streams' unsynced ends has started anew: a server that
// stands alone, or the machine under an embedded one that does not sync. It is 0 if there is no such thing.
func (b *Broker) Keeper() uint64 {
	var identity string
	switch cluster := b.Conn.ConnectedClusterName(); {
	case b.embedded != nil && !b.embedded.options.SyncAlways:
		identity = bootID()
	case b.embedded == nil && (cluster == "" || cluster == b.Conn.ConnectedServerName()): // a leaf node gives its own name
		identity = b.Conn.ConnectedServerId()
	}
	if identity == "" {
		return 0
	}
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(identity))
	return hash.Sum64()
}

// bootID is "" outside Linux.
var bootID = sync.OnceValue(func() string {
	id, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	return string(id)
})
