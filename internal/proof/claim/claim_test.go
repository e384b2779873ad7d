package claim_test

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/testing/seeded"
	"github.com/polyan/polyan/plp/simplex"
)

// These tests cover the Certify functions of the packages that use this one.

func drawForm(t *rapid.T) exact.Affine {
	k := rapid.SliceOfN(rapid.Int64Range(-4, 4), 4, 4).Draw(t, "coefficients")
	return exact.Form(k[0]+2, k[1:]...).Scale(exact.NewRat(1, rapid.Int64Range(1, 3).Draw(t, "denominator")))
}

func drawConstraints(t *rapid.T) (list []exact.Constraint) {
	for range rapid.IntRange(0, 6).Draw(t, "rows") {
		list = append(list, exact.Constraint{Form: drawForm(t), Equality: rapid.IntRange(0, 9).Draw(t, "kind") == 5})
	}
	return list
}

// claims returns what a certificate shows.
func claims(t *rapid.T, certificate []byte, err error) string {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	report, err := cert.Verify(bytes.NewReader(certificate))
	if err != nil {
		t.Fatalf("%v\n%s", err, certificate)
	}
	return strings.Join(report.Verified, "\n")
}

func TestLinearPrograms(t *testing.T) {
	seen := map[simplex.Status]bool{}
	seeded.Check(t, 500, func(t *rapid.T) {
		p := simplex.Problem{Objective: drawForm(t), Constraints: drawConstraints(t)}
		s := simplex.Solve(p)
		certificate, err := simplex.Certify(p, s)
		claims(t, certificate, err)
		seen[s.Status] = true

		wrong := []simplex.Solution{s, s}
		wrong[0].Status, wrong[1].Status = (s.Status+1)%3, (s.Status+2)%3
		if s.Status == simplex.Optimal {
			wrong = append(wrong, s, s)
			wrong[2].Value, wrong[3].Value = s.Value.Add(exact.NewRat(1, 7)), s.Value.Sub(exact.NewRat(1, 7))
		}
		for _, w := range wrong {
			if certificate, err := simplex.Certify(p, w); err == nil {
				t.Fatalf("%+v is not the outcome, but has the certificate\n%s", w, certificate)
			}
		}
	})
	if len(seen) < 3 {
		t.Errorf("only %v came up", seen)
	}
}

func TestEmptinessAndInclusion(t *testing.T) {
	seeded.Check(t, 300, func(t *rapid.T) {
		rows := drawConstraints(t)
		p, q := polyhedra.New(rows...), polyhedra.New(drawConstraints(t)...)
		certificate, err := polyhedra.CertifyEmptiness(rows...)
		if shown := claims(t, certificate, err); strings.HasPrefix(shown, "implication") != p.IsEmpty() {
			t.Fatalf("%v: %s", p, shown)
		}
		for _, inner := range []polyhedra.Polyhedron{q, q.Meet(p)} {
			certificate, err = polyhedra.CertifyInclusion(p, inner)
			if shown := claims(t, certificate, err); strings.HasPrefix(shown, "implication") != p.Includes(inner) {
				t.Fatalf("%v and %v: %s", p, inner, shown)
			}
		}
	})
}

func TestProjectionAndHull(t *testing.T) {
	seeded.Check(t, 200, func(t *rapid.T) {
		var solver polyhedra.Solver
		p, q := polyhedra.New(drawConstraints(t)...), polyhedra.New(drawConstraints(t)...)
		projection, _ := solver.Project(context.Background(), p, 1)
		certificate, err := polyhedra.CertifyProjection(p, projection, 1)
		claims(t, certificate, err)
		if _, err := polyhedra.CertifyProjection(p, p, 1); (err != nil) != p.Mentions(1) {
			t.Fatalf("%v as its own projection: %v", p, err)
		}
		hull, _ := solver.Hull(context.Background(), p, q)
		certificate, err = polyhedra.CertifyHull(p, q, hull)
		claims(t, certificate, err)
		smaller := hull.Constrain(drawForm(t).AtLeastZero())
		if _, err := polyhedra.CertifyHull(p, q, smaller); (err == nil) != smaller.Equal(hull) {
			t.Fatalf("%v as the hull of %v and %v: %v", smaller, p, q, err)
		}
	})
}

func TestLinearization(t *testing.T) {
	for _, method := range []linearize.Method{linearize.Interval{}, linearize.Bernstein{Splits: 2, MaxSteps: 100}, linearize.Handelman{MaxSteps: 40}} {
		cuts := 0
		seeded.Check(t, 20, func(t *rapid.T) {
			rows := drawConstraints(t)
			for _, side := range []exact.Affine{exact.Form(0, 1), exact.Form(0, 0, 1), exact.Form(0, 0, 0, 1)} {
				rows = append(rows, exact.Form(3).Add(side).AtLeastZero(), exact.Form(2).Sub(side).AtLeastZero())
			}
			p := polyhedra.New(rows[min(len(rows)-6, 3):]...)
			guard := drawForm(t).Polynomial().Mul(drawForm(t).Polynomial()).Sub(drawForm(t).Polynomial())
			r, err := method.Linearize(context.Background(), p, guard)
			if err != nil {
				t.Fatal(err)
			}
			certificate, err := linearize.Certify(p, guard, r)
			claims(t, certificate, err)
			if cuts += len(r.Cuts); len(r.Cuts) == 0 {
				return
			}
			r.Cuts = slices.Clone(r.Cuts)
			r.Cuts[0].Form = r.Cuts[0].Form.Sub(exact.Form(1))
			if _, err := linearize.Certify(p, guard, r); err == nil && !r.Polyhedron.IsEmpty() {
				t.Fatal("a cut that goes too deep is certified")
			}
		})
		if cuts == 0 {
			t.Errorf("%T made no cuts", method)
		}
	}
}
