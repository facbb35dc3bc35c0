package xmltree

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/internal/textfile"
)

// limits bound the work that a file can cause.
type limits struct {
	elements  int // XML elements and attributes, kept or not
	tokenSize int // bytes of one tag or text, such as an attached document
}

var defaultLimits = limits{elements: 10_000_000, tokenSize: 64 << 20}

// Parse reads a file, or the document in a zip archive. Elements for which
// hollow is true are kept without their content; hollow may be nil.
func Parse(in draft.Input, hollow func(name string) bool) (*Element, error) {
	d := document{in.Name, uint64(len(in.Data)), func() (io.Reader, error) { return decoded(in.Data), nil }}
	if IsZip(in.Data) {
		var err error
		if d, err = documentIn(in); err != nil {
			return nil, err
		}
	}
	if err := d.countTags(defaultLimits); err != nil {
		return nil, err
	}
	text, err := d.open()
	if err != nil {
		return nil, err
	}
	return parse(d.name, text, hollow, defaultLimits)
}

// document is XML that can be read more than once.
type document struct {
	name string
	size uint64
	open func() (io.Reader, error) // decoded
}

// countTags refuses a document with too many elements before any memory is spent on them.
func (d document) countTags(limits limits) error {
	if d.size <= uint64(limits.elements*len("<a/>")) {
		return nil
	}
	text, err := d.open()
	buffer := make([]byte, 1<<20)
	for tags := 0; err == nil; { // parsing will explain a read that fails
		var n int
		n, err = io.ReadFull(text, buffer)
		if tags += bytes.Count(buffer[:n], []byte("<")) - bytes.Count(buffer[:n], []byte("</")); tags > limits.elements {
			return limits.errTooMany(draft.Location{File: d.name})
		}
	}
	return nil
}

func (l limits) errTooMany(at draft.Location) error {
	return at.Errorf("more than the limit of %d XML elements and attributes", l.elements)
}

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([^"']+)`)

// decoded trusts the bytes over the declaration, which editors leave as it was
// when they save in another encoding. It counts only for a single-byte code page.
func decoded(data []byte) io.Reader {
	var text io.Reader = bytes.NewReader(data)
	if match := declaredEncoding.FindSubmatch(data[:min(len(data), 256)]); match != nil {
		label := strings.ToLower(string(match[1]))
		if page, err := htmlindex.Get(label); err == nil && !strings.HasPrefix(label, "utf") && !utf8.Valid(data) {
			text = page.NewDecoder().Reader(text)
		}
	}
	return textfile.NewReader(text)
}
