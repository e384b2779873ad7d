package coq_test

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/bound"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/proof/coq"
	"github.com/polyan/polyan/internal/testing/realtest"
	"github.com/polyan/polyan/internal/testing/seeded"
)

var (
	corpus   = flag.Bool("corpus", false, "have Coq check some packages, and files and random claims of polyan bound")
	packages = flag.String("packages", "./fields ./loops ./nonlinear ./numbers ./relational encoding/hex math/bits sort",
		"the packages of -corpus; paths are relative to the cases")
)

func requireCorpus(t *testing.T) {
	if !*corpus {
		t.Skip("it takes a minute; use -corpus")
	}
}

func TestCorpusOfPackages(t *testing.T) {
	requireCorpus(t)
	t.Parallel()
	cases, err := filepath.Abs("../../../testdata/src/cases")
	if err != nil {
		t.Fatal(err)
	}
	var f coq.File
	var mu sync.Mutex
	config := runner.Config{Dir: cases, Patterns: strings.Fields(*packages)}
	config.Certify = func(path string, certificate []byte) error {
		mu.Lock()
		defer mu.Unlock()
		return add(&f, path, string(certificate))
	}
	if outcome, err := runner.Run(config); err != nil || len(outcome.Problems) > 0 {
		t.Fatal(err, outcome)
	}
	if _, err := coqc(t, text(&f)); err != nil {
		t.Fatal(err)
	}
	if theorems := strings.Count(text(&f), "\nTheorem shows_"); theorems == 0 {
		t.Error("there is no theorem")
	}
}

func TestCorpusOfBounds(t *testing.T) {
	requireCorpus(t)
	var f coq.File
	const files = "../../../domain/bound/testdata/"
	for _, path := range append(glob(t, files+"true/*.txt"), glob(t, files+"hard/*.txt")...) {
		mustAdd(t, &f, filepath.Base(path), proved(t, read(t, path), bound.Options{}))
	}
	// Coq's arithmetic is not polyan's, so this asks whether it is as tight.
	for method, cases := range []int{bound.Automatic: 60, bound.Bernstein: 60, bound.Squares: 30} {
		before := strings.Count(text(&f), "\nModule Bound_")
		seeded.Check(t, cases, func(r *rapid.T) {
			box, function := realtest.DrawBox(r), realtest.Draw(r, rapid.IntRange(1, 3).Draw(r, "depth"))
			least, most := math.Inf(1), math.Inf(-1)
			for x, y := range box.Grid {
				least, most = min(least, function.At(x, y)), max(most, function.At(x, y))
			}
			problem := fmt.Sprintf("%vprove %s >= %v", box, function.Text, least-(most-least+1e-6)/100)
			report, err := bound.Prove(t.Context(), problem, bound.Options{Method: bound.Method(method), MaxSteps: 600})
			if err != nil {
				r.Fatal(err)
			} else if certificate, ok := report.Certificate(); ok {
				mustAdd(t, &f, "random", string(certificate))
			}
		})
		if added := strings.Count(text(&f), "\nModule Bound_") - before; added < cases/2 {
			t.Errorf("method %d has proved only %d of %d claims", method, added, cases)
		}
	}
	t.Parallel()
	// This is too slow for TestCoq, as it walks through much of Interval.
	output, err := coqc(t, text(&f)+"Print Assumptions Bound_flyspeck_9922699028_txt.line_10.")
	if err != nil {
		t.Fatal(err)
	}
	checkAxioms(t, output, ofReals+"|"+ofPrimitives)
}
