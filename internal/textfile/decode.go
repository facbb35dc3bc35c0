// Package textfile reads text as people save it, so that every parser in
// Tappet sees UTF-8 with LF line ends and no byte-order mark.
package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// NewReader decodes r as it streams. UTF-16 and UTF-32 are told by their mark,
// UTF-16 also by its zero bytes. Otherwise the text is UTF-8, and any byte that
// is not valid there is read as Windows-1252.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(4) // a read error comes back on the first Read
	return transform.NewReader(buffered, decoderFor(head))
}

// Decode is NewReader for text that is already in memory.
func Decode(data []byte) ([]byte, error) {
	text, _, err := transform.Bytes(decoderFor(data), data)
	return text, err
}

// ReadFile returns a file's bytes undecoded, and refuses one larger than limit
// without reading the rest.
func ReadFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	tooLarge := fmt.Errorf("%s: larger than the limit of %d bytes", path, limit)
	if info, err := file.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, limit+1)) // a pipe has no size
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, nil
}

func decoderFor(head []byte) transform.Transformer {
	starts := func(prefix string) bool { return bytes.HasPrefix(head, []byte(prefix)) }
	zeroAt := func(i int) bool { return len(head) >= 4 && head[i] == 0 && head[i+2] == 0 && head[1-i] != 0 }
	var wide transform.Transformer
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		wide = utf32.UTF32(utf32.BigEndian, utf32.UseBOM).NewDecoder()
	case starts("\xff\xfe"), zeroAt(1):
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder()
	case starts("\xfe\xff"), zeroAt(0):
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder()
	default:
		return &cleaner{}
	}
	return transform.Chain(wide, &cleaner{})
}

// cleaner repairs Windows-1252 bytes, turns CR and CRLF into LF, and drops
// byte-order marks, also those that joining files leaves in the middle.
type cleaner struct{ afterCR bool }

func (c *cleaner) Reset() { c.afterCR = false }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[read])
			}
		}
		if written+utf8.RuneLen(r) > len(dst) {
			return written, read, transform.ErrShortDst
		}
		switch {
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		case r == '\uFEFF', r == '\n' && c.afterCR:
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterCR = r == '\r'
		read += size
	}
	return written, read, nil
}
