package coq_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/polyan/polyan/internal/proof/coq"
	"github.com/polyan/polyan/internal/testing/testenv"
)

// add exports a certificate of any kind.
func add(f *coq.File, name, certificate string) error {
	if strings.HasPrefix(certificate, "polyan certificate bound") {
		return f.AddBound(name, strings.NewReader(certificate))
	}
	return f.AddObligations(name, strings.NewReader(certificate))
}

func mustAdd(t testing.TB, f *coq.File, name, certificate string) {
	t.Helper()
	if err := add(f, name, certificate); err != nil {
		t.Fatalf("%s: %v\n%.2000s", name, err, certificate)
	}
}

func text(f *coq.File) string {
	var b strings.Builder
	f.WriteTo(&b)
	return b.String()
}

// coqc returns what Coq prints for a file. Its error has the module and the line at which Coq stopped.
func coqc(t testing.TB, source string) (string, error) {
	t.Helper()
	command := exec.Command(testenv.Program(t, "coqc"), "-noglob", "Proofs.v")
	command.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(command.Dir, "Proofs.v"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	var complaints bytes.Buffer
	command.Stderr = &complaints
	output, err := command.Output()
	if strings.Contains(complaints.String(), "Cannot find a physical path") {
		testenv.Missing(t, "libcoq-interval")
	}
	if at := regexp.MustCompile(`line (\d+), char`).FindStringSubmatch(complaints.String()); at != nil {
		line, _ := strconv.Atoi(at[1])
		before := strings.Join(strings.Split(source, "\n")[:line], "\n")
		module, _, _ := strings.Cut(before[strings.LastIndex(before, "\nModule ")+1:], "\n")
		err = fmt.Errorf("%s %.300s\n%.2000s", module, before[strings.LastIndex(before, "\n")+1:], &complaints)
	}
	return string(output), err
}

func packageCertificate(path, statements string) string {
	function, digest := "function \"f\"\nblock b0\n"+statements+"\n", sha256.New()
	for line := range strings.Lines(function) {
		if !strings.HasPrefix(line, "by ") {
			digest.Write([]byte(line))
		}
	}
	return fmt.Sprintf("polyan certificate package 1\npackage %q\n%sdigest \"%x\"\nend 1\n", path, function, digest.Sum(nil))
}

func polyhedraCertificate(claim string) string {
	return "polyan certificate polyhedra 1\n" + claim + "\nend 1\n"
}

// boundCertificate takes semicolons for line breaks.
func boundCertificate(problem, proof string) string {
	return "polyan certificate bound 2\n| " + strings.ReplaceAll(problem, "; ", "\n| ") + "\ngoal 0\n" + strings.ReplaceAll(proof, "; ", "\n") + "\nend\n"
}

const halving = `var x [0, 9]
var y [0, 9]
assume "summary of g" 2*y <= x
check "f.go:3:7 index" y <= 4
by sum f1 + f4 + 2*f5`

func TestAnObligationIsStatedWithItsAssumptions(t *testing.T) {
	var f coq.File
	mustAdd(t, &f, "", packageCertificate("example.com/p", halving))
	const want = `
(* the check f.go:3:7 index of f *)
Theorem shows_check_f_go_3_7_index_of_f : forall x y : Z,
  9 >= x ->
  (* assumed: summary of g *)
  x >= 2 * y ->
  4 >= y.
`
	if _, got, _ := strings.Cut(text(&f), coq.EndOfCheckers); !strings.Contains(got, want) || strings.Contains(text(&f), "Reals") {
		t.Errorf("got %s", got)
	}
	_, err := coqc(t, strings.Replace(text(&f), "4 >= y.", "3 >= y.", 1))
	if err == nil || !strings.Contains(err.Error(), "Module Package_example_com_p. Proof. replay") {
		t.Errorf("got %v for a theorem that is stronger than its proof", err)
	}
}

func TestAClaimIsStatedAsItIsWritten(t *testing.T) {
	var f coq.File
	mustAdd(t, &f, "", boundCertificate(
		"var x in [-1.5, 2]; let r = 1 + x^2; assume x <= 1; prove -x/r - (1 - abs(x)) < 9", "combine 0 1; goal 1; combine 0 1"))
	const want = `
Theorem line_4 : forall x : R,
  let r := 1 + x ^ 2 in
  -1.5 <= x <= 2 ->
  x <= 1 ->
  (* defined *) r <> 0 /\
  - x / r - (1 - Rabs x) < 9.
`
	if _, got, _ := strings.Cut(text(&f), coq.EndOfCheckers); !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestWhatCannotBeExportedIsNamed(t *testing.T) {
	doubling := "var x in [0, 1]; let a0 = x"
	for i := range 40 {
		doubling += fmt.Sprintf("; let a%d = a%d + a%[2]d", i+1, i)
	}
	const positive = "var x in [0, 1]; prove x >= 0"
	for certificate, want := range map[string]string{
		packageCertificate("p", `check "c" 1 >= 0`):                       "line 5: the check c of f has no witness",
		polyhedraCertificate("implication \"\" true => true\nby sum g"):   "line 2: the claim is not shown: there is no fact g",
		boundCertificate(positive, "split 0 2; combine 0 1; combine 0 1"): "goal 0, at 2:9 of the problem, cannot be exported: the step split: variable 0 cannot be split at 2",
		boundCertificate(positive, "combine 0 1 3:1"):                     "the step combine: there is no fact 3",
		boundCertificate(positive, "squares 0 1 2 1; product 1 7"):        "the step squares: there is no constraint 7",
		boundCertificate(positive, "squares 0 1 2 1; product 1 7:1"):      "the step squares: there is no variable 7",
		boundCertificate(positive, "clear; combine 0 1"):                  "the step clear: there is no denominator",
		boundCertificate(doubling+"; prove a40 >= 0", "combine 0 1"):      "the claim in line 43 cannot be exported: with its names written out",
	} {
		var f coq.File
		if err := add(&f, "", certificate); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(text(&f), "Module") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
