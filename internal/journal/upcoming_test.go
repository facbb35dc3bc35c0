package journal

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/tappet-rail/tappet/messages"
)

func TestAPlayerAnnouncesElementsBeforeItPlaysThem(t *testing.T) {
	all := sample(t)
	for i := range 3 * lookahead {
		all = append(all, &messages.Input{Body: &messages.Input_Status{Status: &messages.Status{Element: fmt.Sprint("G", i)}}})
	}
	whole := written(t, Format{}, all)
	for _, file := range [][]byte{whole, whole[:len(whole)-13]} {
		log, err := NewReader(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		var announced []string
		player := Player{
			Prefetch: func(elements [][]byte) {
				for _, name := range elements {
					announced = append(announced, string(name))
				}
			},
			Step: func(in *messages.Input) []*messages.Output {
				if status := in.GetStatus(); status != nil && in.GetId() == "" && !slices.Contains(announced, status.GetElement()) {
					t.Errorf("%v came unannounced", in)
				}
				return nil
			},
		}
		if summary, err := player.Play(log); err != nil || summary.Inputs < 3*lookahead {
			t.Errorf("%+v, error %v", summary, err)
		}
	}
}

func FuzzUpcoming(f *testing.F) {
	f.Add(written(f, Format{}, sample(f)))
	f.Fuzz(func(t *testing.T, file []byte) {
		log, err := NewReader(bytes.NewReader(file))
		if err != nil {
			return
		}
		defer log.Close()
		if names := log.upcoming(nil); len(names) > lookahead {
			t.Errorf("%d names", len(names))
		}
	})
}
