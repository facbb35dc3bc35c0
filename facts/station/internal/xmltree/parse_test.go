package xmltree

import (
	"io"
	"strings"
	"testing"

	"github.com/tappet-rail/tappet/facts/station/internal/draft"
)

func TestTree(t *testing.T) {
	const text = "<p:a xmlns:p='http://x/v/1.2'>\n <B id=' 1 '> x&amp;<![CDATA[<y>]]> </B>\n <skip><b/></skip><b/></p:a>"
	root, err := Parse(draft.Input{Name: "f", Data: []byte(text)}, func(name string) bool { return name == "skip" })
	if err != nil {
		t.Fatal(err)
	}
	b := root.Child("b")
	got := []string{root.Name(), root.Version("/v/"), b.Attr("ID"), b.Text(), b.At().String(), root.Child("skip", "b").Name()}
	if want := "a|1.2|1|x&<y>|f:2:2|"; strings.Join(got, "|") != want || len(root.All("b")) != 2 {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTagsAreCountedBeforeParsing(t *testing.T) {
	for text, refused := range map[string]bool{"<a><b></b><b></b></a>": false, "<a><b/><b/><b/></a>": true} {
		d := document{"f", uint64(len(text)), func() (io.Reader, error) { return strings.NewReader(text), nil }}
		if err := d.countTags(limits{elements: 3}); (err != nil) != refused {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestLimits(t *testing.T) {
	small := limits{elements: 3, tokenSize: 10_000}
	for text, want := range map[string]string{
		"<a b='' c='' d=''/>":                               "limit of 3 XML elements and attributes",
		"<a><b/><b/></a>":                                   "",
		"<a><b/><b/><b/></a>":                               "limit of 3 XML elements",
		"<a>" + strings.Repeat("x", 5_000) + "</a>":         "",
		"<a>" + strings.Repeat("x", 50_000) + "</a>":        "limit of 10000 bytes",
		"<a b='" + strings.Repeat("x", 50_000) + "'/>":      "limit of 10000 bytes",
		"<a><!--" + strings.Repeat("x", 50_000) + "--></a>": "limit of 10000 bytes",
	} {
		_, err := parse("f", strings.NewReader(text), nil, small)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}
