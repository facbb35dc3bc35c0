package broker

import (
	"hash/fnv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// streamEnd is the last block of a station's journal or outputs.
type streamEnd struct {
	station, path string
	size          int64
}

func streamFolders(dir string) (folders []string) {
	root := filepath.Join(dir, "jetstream")
	for _, account := range namesIn(root) {
		for _, stream := range namesIn(filepath.Join(root, account, "streams")) {
			folders = append(folders, filepath.Join(root, account, "streams", stream))
		}
	}
	return folders
}

// dropIndexes makes the server check every message as it starts, as it does after a kill. With an
// index it checks only the last, and a reader that meets a damaged one later waits there for ever.
func dropIndexes(dir string) {
	for _, folder := range streamFolders(dir) {
		if strings.Contains(filepath.Base(folder), "TAPPET_") {
			_ = os.Remove(filepath.Join(folder, "msgs", "index.db")) // there may be none
		}
	}
}

func streamEnds(dir string) (ends []streamEnd) {
	for _, folder := range streamFolders(dir) {
		for _, prefix := range []string{"TAPPET_JOURNAL_", "TAPPET_OUTPUTS_"} {
			station, found := strings.CutPrefix(filepath.Base(folder), prefix)
			if !found {
				continue
			}
			if path := lastBlock(filepath.Join(folder, "msgs")); path != "" {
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
