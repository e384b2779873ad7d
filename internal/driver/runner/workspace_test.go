package runner

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/polyan/polyan/internal/testing/testenv"
)

const callers = `package m

func at(s []int, i int) int { return s[i] }

func limit(s []int) int { return len(s) }

func Sum(s []int) (sum int) {
	for i := 0; i < limit(s); i++ {
		sum += at(s, i) + s[len(s)-1-i]
	}
	return sum
}

func Pairs(s []int) (sum int) {
	for i := 0; i+1 < len(s); i += 2 {
		sum += s[i] * s[i+1]
	}
	return sum
}
`

// Whatever a workspace keeps from earlier edits, it must find what a fresh run does. Each edit changes
// a verdict, and most do so in a function whose text stays the same.
func TestWorkspaceAgreesWithFreshRuns(t *testing.T) {
	t.Parallel()
	dir := testenv.Module(t, "")
	file, w := filepath.Join(dir, "m.go"), NewWorkspace(Config{})
	var previous []Finding
	for _, edit := range [][2]string{{}, {"return len(s)", "return len(s) + 1"}, {}, {"at(s, i)", "at(s, i-1)"}, {"i+1 <", "i+0 <"}, {}} {
		text := []byte(strings.Replace(callers, edit[0], edit[1], 1))
		buffers := map[string][]byte{file: text}
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := w.Check(cancelled, file, buffers, true); !errors.Is(err, context.Canceled) {
			t.Fatalf("a cancelled check gives %v", err)
		}
		got, err := w.Check(t.Context(), file, buffers, true)
		if err = errors.Join(err, os.WriteFile(file, text, 0o666)); err != nil {
			t.Fatal(err)
		}
		want := mustRun(t, Config{Dir: dir, Patterns: []string{"."}, Explain: true}).Findings
		if !reflect.DeepEqual(got.Findings, want) || reflect.DeepEqual(want, previous) {
			t.Errorf("after %q, got\n%+v\nwant\n%+v", edit, got.Findings, want)
		}
		if again, _ := w.Check(t.Context(), file, buffers, true); again.Analysed > 0 {
			t.Errorf("after %q, the same text is analysed twice", edit)
		}
		previous = want
	}
}

// A fuse is a context that is done once it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtAnyStepLeavesNoTrace(t *testing.T) {
	t.Parallel()
	text := strings.Replace(callers, "i+1 <", "i <", 1)
	dir := testenv.Module(t, "-- m.go --\n"+text)
	file, w := filepath.Join(dir, "m.go"), NewWorkspace(Config{})
	want := mustRun(t, Config{Dir: dir, Patterns: []string{"."}}).Findings
	for steps := int64(0); ; steps++ {
		if got, err := w.Check(t.Context(), file, map[string][]byte{file: []byte(text)}, false); err != nil || !reflect.DeepEqual(got.Findings, want) {
			t.Fatalf("after cancelling at step %d: %v %+v", steps-1, err, got)
		}
		text += "\n"
		ctx := &fuse{Context: context.Background()}
		ctx.left.Store(steps)
		if _, err := w.Check(ctx, file, map[string][]byte{file: []byte(text)}, false); err == nil {
			if steps < 10 {
				t.Errorf("the analysis looks at its context only %d times", steps)
			}
			return
		}
	}
}
