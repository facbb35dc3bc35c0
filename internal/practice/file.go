package practice

import (
	"crypto/sha256"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tappet-rail/tappet/facts"
	"github.com/tappet-rail/tappet/internal/textfile"
	"github.com/tappet-rail/tappet/internal/textfile/yamldoc"
)

// The limits of a practice, far above a real one's.
const (
	maxFileSize = 1 << 20
	maxCustoms  = 2000
	maxPattern  = 256
)

const (
	versionKey = "practice"
	version    = "1"
	everything = "*"
)

// Load reads a practice file.
func Load(path string) (facts.Practice, error) {
	data, err := textfile.ReadFile(path, maxFileSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads the text of a practice file. The name is for messages.
func Parse(name string, data []byte) (facts.Practice, error) {
	doc, err := yamldoc.Parse(name, data)
	if err != nil {
		return nil, err
	}
	read := Read(doc.Root())
	return read, doc.Err()
}

// Read reads the mapping of a practice, in a file of its own or in a station.
func Read(mapping yamldoc.Value) (read facts.Practice) {
	fields := mapping.Fields(append(keyNames(), versionKey)...)
	if given := fields[versionKey]; !given.Missing() && given.Text() != version {
		given.Failf("this is version %s of the practice format, and this release reads version %s", given.Text(), version)
	}
	add := func(k key, at yamldoc.Value, pattern string, values []string) {
		if len(read) >= maxCustoms || len(pattern) > maxPattern {
			at.Failf("a practice has at most %d patterns, of %d bytes each", maxCustoms, maxPattern)
			return
		}
		read = append(read, facts.Custom{Key: k.name, Pattern: pattern, Values: values, Place: fmt.Sprint(at.At())})
	}
	for _, k := range keys {
		switch value := fields[k.name]; {
		case !value.Given():
		case value.IsNull():
			value.Failf("%s has nothing after it", k.name)
		case k.form == "" && value.IsText() && value.Keyword() == "all":
			add(k, value, everything, nil)
		case k.form == "":
			for _, pattern := range value.List() {
				add(k, pattern, pattern.Text(), nil)
			}
		case value.IsMapping():
			for _, entry := range value.Entries() {
				add(k, entry.Key, entry.Key.Text(), texts(k, entry.Value))
			}
		default:
			add(k, value, everything, texts(k, value))
		}
	}
	return read
}

func texts(k key, value yamldoc.Value) (all []string) {
	for _, item := range value.List() {
		all = append(all, item.Text())
	}
	if len(all) == 0 {
		value.Failf("%s takes %s", k.name, k.form)
	}
	return all
}

// Write writes a practice as the key of a station file, so that it reads back equal.
func Write(w io.Writer, p facts.Practice) {
	if len(p) > 0 {
		fmt.Fprintf(w, "\n%s:\n", versionKey)
	}
	for _, k := range keys {
		var entries []string
		for _, custom := range p {
			if custom.Key == k.name {
				entries = append(entries, entryText(custom))
			}
		}
		switch {
		case len(entries) == 0:
		case k.form == "":
			fmt.Fprintf(w, "  %s: [%s]\n", k.name, strings.Join(entries, ", "))
		default:
			fmt.Fprintf(w, "  %s: {%s}\n", k.name, strings.Join(entries, ", "))
		}
	}
}

func entryText(custom facts.Custom) string {
	if len(custom.Values) == 0 {
		return strconv.Quote(custom.Pattern)
	}
	values := make([]string, len(custom.Values))
	for i, value := range custom.Values {
		values[i] = strconv.Quote(value)
	}
	return strconv.Quote(custom.Pattern) + ": [" + strings.Join(values, ", ") + "]"
}

// Hash identifies what a practice says, whatever its comments and layout. It is empty for none.
func Hash(p facts.Practice) string {
	if len(p) == 0 {
		return ""
	}
	digest := sha256.New()
	for _, custom := range p {
		fmt.Fprintln(digest, custom.Key, entryText(custom))
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:8])
}
