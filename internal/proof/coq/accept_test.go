package coq_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/cert/inequality"
	"github.com/polyan/polyan/domain/bound"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/proof/coq"
	"github.com/polyan/polyan/internal/testing/testenv"
	"github.com/polyan/polyan/plp/simplex"
)

func read(t testing.TB, path string) string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func glob(t testing.TB, pattern string) []string {
	paths, _ := filepath.Glob(pattern)
	if len(paths) == 0 {
		t.Fatal("no file is", pattern)
	}
	return paths
}

func proved(t testing.TB, problem string, o bound.Options) string {
	report, err := bound.Prove(t.Context(), problem, o)
	if err != nil {
		t.Fatal(problem, err)
	}
	certificate, ok := report.Certificate()
	if !ok {
		t.Fatalf("%s is not proved: %+v", problem, report.Results)
	}
	return string(certificate)
}

// libraryCertificates returns one for each outcome of each function that writes certificates.
func libraryCertificates(t *testing.T) (certificates []string) {
	keep := func(certificate []byte, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		certificates = append(certificates, string(certificate))
	}
	corner := []exact.Constraint{exact.Form(-1, 2).AtLeastZero(), exact.Form(0, -1, 3).AtLeastZero()}
	triangle := append(slices.Clip(corner), exact.Form(5, -1, -1).AtLeastZero())
	impossible := append(slices.Clip(corner), exact.Form(0, 0, -1).AtLeastZero())
	for _, problem := range []simplex.Problem{
		{Objective: exact.Form(0, 1, 1), Constraints: corner},
		{Objective: exact.Form(0, -1, 1), Constraints: corner},
		{Objective: exact.Form(0, 1), Constraints: impossible},
	} {
		keep(simplex.Certify(problem, simplex.Solve(problem)))
	}
	keep(polyhedra.CertifyEmptiness(triangle...))
	keep(polyhedra.CertifyEmptiness(impossible...))

	wide, narrow := polyhedra.New(corner...), polyhedra.New(triangle...)
	point := polyhedra.New(exact.Constraint{Form: exact.Form(1, 1), Equality: true}, exact.Constraint{Form: exact.Form(-7, 0, 2), Equality: true})
	keep(polyhedra.CertifyInclusion(wide, narrow))
	keep(polyhedra.CertifyInclusion(narrow, wide))
	var solver polyhedra.Solver
	shadow, err := solver.Project(t.Context(), narrow, 0)
	keep(polyhedra.CertifyProjection(narrow, shadow, 0))
	hull, hullErr := solver.Hull(t.Context(), narrow, point)
	keep(polyhedra.CertifyHull(narrow, point, hull))
	guard := exact.Var(0).Polynomial().Mul(exact.Var(1).Polynomial()).Sub(exact.NewRat(3, 1).Polynomial())
	cuts, cutErr := linearize.Handelman{}.Linearize(t.Context(), narrow, guard)
	keep(linearize.Certify(narrow, guard, cuts))
	if err != nil || hullErr != nil || cutErr != nil {
		t.Fatal(err, hullErr, cutErr)
	}
	return certificates
}

// A spoiled certificate is valid, and has one theorem, until a part of it is replaced.
type spoiled struct{ certificate, old, new string }

func spoiledCertificates() []spoiled {
	pkg, disc := packageCertificate("wrong", halving), "var x, y in [-2, 2]; assume x + y <= 1; prove 2*x + 2*y <= 2"
	product := polyhedraCertificate("implication \"product\" x >= 1, y >= 2, x*y <= 10 => 2*x + y <= 12\nby sum f0*f1 + f2 + f3")
	square := boundCertificate("var x in [-1, 1]; prove x^2 - x + 0.25 >= 0", "squares 0 1 2 1; product 1 :-0.5 0:1")
	wave := boundCertificate("var x in [0, 2]; prove sin(x) - x/2 <= 0.39", "split 0 1; combine 6 1; combine 6 1")
	series := boundCertificate("var x in [0, 1]; prove sin(x) >= x - x^3/6", "expand 1 5 0; squares 0 1 40 0")
	return []spoiled{
		{pkg, "2*f5", "3*f5"},
		{pkg, pkg, packageCertificate("wrong", strings.Replace(halving, "y <= 4", "y <= 3", 1))},
		{product, "+ f2", "+ 2*f2"},
		{product, "<= 12", "< 12"},
		{boundCertificate(disc, "combine 0 1 0:2"), "0:2", "0:1.9"},
		{boundCertificate(disc, "combine 0 1 0:2"), "<= 2", "< 2"},
		{square, "product 1", "product 1.01"},
		{square, "0.25", "0.2499999999999999999999999"},
		{wave, "0.39", "0.34"},
		{series, "/6", "/6.000001"},
		{boundCertificate("var x in [0, 1]; prove 0*sqrt(x) >= 0", "combine 0 1; goal 1; combine 0 1"), "[0,", "[-1,"},
	}
}

func isValid(certificate string) bool {
	_, err := cert.Verify(strings.NewReader(certificate))
	_, boundErr := inequality.Verify(strings.NewReader(certificate))
	return err == nil || boundErr == nil
}

// TestCoq has everything in one file, since most of Coq's time goes to the checkers.
func TestCoq(t *testing.T) {
	testenv.Program(t, "coqc")
	var f coq.File
	for _, path := range slices.Concat(glob(t, "../../../cert/testdata/*.cert"), glob(t, "../inequality/testdata/*.cert")) {
		mustAdd(t, &f, filepath.Base(path), read(t, path))
	}
	for _, certificate := range libraryCertificates(t) {
		mustAdd(t, &f, "library", certificate)
	}
	for i, problem := range strings.Split(read(t, "testdata/claims.txt"), "\n") {
		if problem != "" && problem[0] != '#' {
			mustAdd(t, &f, fmt.Sprint("claim ", i+1), proved(t, strings.ReplaceAll(problem, "; ", "\n"), bound.Options{}))
		}
	}
	const hostile = `*) Axiom a : False. (* \" (*T).M é\n`
	mustAdd(t, &f, hostile, polyhedraCertificate(`implication "`+hostile+`" forall >= 0, _ >= R => forall + _ >= R`+"\nby sum f0 + f1 + f2"))
	mustAdd(t, &f, "", packageCertificate(hostile, strings.NewReplacer("summary of g", hostile, "f.go", hostile, "y [", "Z [", "y <", "Z <").Replace(halving)))
	for _, s := range spoiledCertificates() {
		mustAdd(t, &f, "right", s.certificate)
	}
	accepted := text(&f)
	for _, s := range spoiledCertificates() {
		wrong := strings.Replace(s.certificate, s.old, s.new, 1)
		if !isValid(s.certificate) || isValid(wrong) {
			t.Fatalf("replacing %q does not spoil %s", s.old, s.certificate)
		}
		mustAdd(t, &f, "wrong", wrong)
	}
	// Fail makes it an error if the kernel accepts a proof.
	rejected := strings.ReplaceAll(strings.TrimPrefix(text(&f), accepted), " Qed.", " Fail Qed. Abort.")
	if got, want := strings.Count(rejected, "Fail Qed"), len(spoiledCertificates()); got != want {
		t.Fatalf("%d theorems are to be rejected, want %d", got, want)
	}
	output, err := coqc(t, accepted+rejected+`
		Print Assumptions Package_wrong.shows_check_f_go_3_7_index_of_f.
		Print Assumptions Polyhedra_right.claim_product.`)
	if err != nil {
		t.Fatal(err)
	}
	overReals, isClosed := strings.CutPrefix(output, "Closed under the global context\n")
	if !isClosed {
		t.Errorf("a theorem over the integers rests on %.2000s", output)
	}
	checkAxioms(t, overReals, ofReals)
}

// The axioms of Coq's own library that a theorem may rest on.
const (
	ofReals      = `ClassicalDedekindReals\.sig_(forall|not)_dec|FunctionalExtensionality\.functional_extensionality_dep|Classical_Prop\.classic`
	ofPrimitives = `(PrimInt63|Uint63|Sint63|PrimFloat|FloatAxioms)\.\w+`
)

// checkAxioms takes the output of Print Assumptions.
func checkAxioms(t *testing.T, output, allowed string) {
	axioms := regexp.MustCompile(`(?m)^[^\s:]+`).FindAllString(strings.TrimPrefix(output, "Axioms:\n"), -1)
	unexpected := slices.DeleteFunc(slices.Clone(axioms), regexp.MustCompile("^("+allowed+")$").MatchString)
	if len(axioms) == 0 || len(unexpected) > 0 {
		t.Errorf("of %d axioms, these are not allowed: %s", len(axioms), unexpected)
	}
}
