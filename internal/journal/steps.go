package journal

import (
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/tappet-rail/tappet/messages"
)

// maxStepOutputs bounds the memory that a log of nothing but outputs can take.
const maxStepOutputs = 1 << 20

// EachStep calls visit with each input and its recorded outputs, which it may keep.
// It stops early if visit returns io.EOF. What came before a cut or damage is visited before that is returned.
func (r *Reader) EachStep(visit func(*messages.Input, []*messages.Output) error) error {
	var in *messages.Input
	var outputs []*messages.Output
	for {
		record, err := r.Next()
		if in != nil && (err != nil || record.Input != nil) {
			if stop := visit(in, outputs); stop != nil {
				err = stop
			}
		}
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case record.Input != nil:
			in, outputs = proto.CloneOf(record.Input), nil
		case record.Output == nil:
		case in == nil:
			return errors.New("the log begins with an output, before any input")
		case len(outputs) == maxStepOutputs:
			return fmt.Errorf("input %d has more than the limit of %d outputs", in.GetSequence(), maxStepOutputs)
		default:
			outputs = append(outputs, record.Output)
		}
	}
}

// WriteStep adds an input and its outputs.
func (w *Writer) WriteStep(in *messages.Input, outputs []*messages.Output) error {
	if err := w.WriteInput(in); err != nil {
		return err
	}
	for _, out := range outputs {
		if err := w.WriteOutput(out); err != nil {
			return err
		}
	}
	return nil
}
