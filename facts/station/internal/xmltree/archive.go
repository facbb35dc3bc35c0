package xmltree

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// IsZip tells a zip archive by its first bytes.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// documentIn finds content.xml, or else the archive's only XML document.
func documentIn(in draft.Input) (document, error) {
	at := draft.Location{File: in.Name}
	archive, err := zip.NewReader(bytes.NewReader(in.Data), int64(len(in.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return document{}, at.Errorf("the zip archive is damaged or cut short: %w", err)
	}
	var contents, others []*zip.File
	for _, entry := range archive.File {
		name := strings.ToLower(path.Base(strings.ReplaceAll(entry.Name, `\`, "/")))
		switch {
		case name == "content.xml":
			contents = append(contents, entry)
		case name == "manifest.xml", strings.HasPrefix(name, "._"): // the second kind is added by macOS
		case slices.Contains([]string{".xml", ".ppxml", ".railml"}, path.Ext(name)):
			others = append(others, entry)
		}
	}
	if len(contents) == 0 {
		contents = others
	}
	if len(contents) != 1 {
		return document{}, at.Errorf("a zipped station is one content.xml or one other XML file, and this archive has %d", len(contents))
	}
	entry := contents[0]
	const encrypted = 1
	switch {
	case entry.UncompressedSize64 > draft.MaxUnpackedBytes: // package zip fails a read beyond the stated size
		return document{}, at.Errorf("%q unpacks to more than the limit of %d bytes", entry.Name, draft.MaxUnpackedBytes)
	case entry.Flags&encrypted != 0:
		return document{}, at.Errorf("%q is protected by a password", entry.Name)
	}
	open := func() (io.Reader, error) {
		packed, err := entry.Open() // in memory, so there is nothing to close
		if err != nil {
			return nil, at.Errorf("%q: %w", entry.Name, err)
		}
		return textfile.NewReader(packed), nil
	}
	return document{in.Name + "/" + strings.ToValidUTF8(entry.Name, "?"), entry.UncompressedSize64, open}, nil
}

// firstEntry unpacks the beginning of an archive's first entry from the beginning of the archive.
func firstEntry(head []byte) []byte {
	const methodAt, nameLengthAt, extraLengthAt, headerSize = 8, 26, 28, 30
	if len(head) < headerSize {
		return nil
	}
	field := func(at int) int { return int(binary.LittleEndian.Uint16(head[at:])) }
	data := head[min(len(head), headerSize+field(nameLengthAt)+field(extraLengthAt)):]
	if field(methodAt) == int(zip.Store) {
		return data
	}
	unpacked, _ := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data)), 64<<10)) // head ends early
	return unpacked
}
