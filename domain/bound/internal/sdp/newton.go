package sdp

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// newton is the linearized conditions of optimality at a point, factorized. With the changes of the blocks
// and slacks eliminated they read M*dual + B*free = r and B'*dual = s, where B holds the free unknowns' entries.
type newton struct {
	*solver
	inverses []*mat.Dense // of the slacks
	schur    *mat.Dense   // U, where U'U = M
	coupling *mat.Dense   // W, where U'W = B
	reduced  *mat.Dense   // the Cholesky factor of W'W
}

type direction struct {
	blocks, slacks []*mat.Dense
	free, dual     []float64
}

// cholesky overwrites the upper triangle of m by its factor, and reports whether m is positive definite.
func cholesky(m *mat.Dense) bool {
	_, ok := lapack64.Potrf(symmetric(m).RawSymmetric())
	return ok
}

func upper(m *mat.Dense) blas64.Triangular {
	raw := m.RawMatrix()
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: raw.Rows, Stride: raw.Stride, Data: raw.Data}
}

// regularized returns the Cholesky factor of m with as little added to its diagonal as it takes.
func regularized(m *mat.Dense) (*mat.Dense, bool) {
	for shift := 1e-14; shift < 1e-5; shift *= 1000 {
		factor := mat.DenseCopyOf(m)
		for i := range m.RawMatrix().Rows {
			factor.Set(i, i, m.At(i, i)*(1+shift)+1e-30)
		}
		if cholesky(factor) {
			return factor, true
		}
	}
	return nil, false
}

func (s *solver) factorize() (n newton, ok bool) {
	n.solver = s
	rows := len(s.Dual)
	schur := mat.NewDense(rows, rows, nil)
	for k, slack := range s.slacks {
		inverse := mat.DenseCopyOf(slack)
		if !cholesky(inverse) {
			return n, false
		}
		lapack64.Potri(upper(inverse))
		inverse = mat.DenseCopyOf(symmetric(inverse))
		n.inverses = append(n.inverses, inverse)
		addSchur(schur, s.rows[k], s.Blocks[k], inverse)
	}
	if n.schur, ok = regularized(schur); !ok || len(s.Free) == 0 {
		return n, ok
	}
	n.coupling = mat.NewDense(rows, len(s.Free), nil)
	for k, entries := range s.problem.Free {
		for _, e := range entries {
			if e.Row != Objective {
				n.coupling.RawRowView(e.Row)[k] += e.Value
			}
		}
	}
	blas64.Trsm(blas.Left, blas.Trans, 1, upper(n.schur), n.coupling.RawMatrix())
	var gram mat.Dense
	gram.Mul(n.coupling.T(), n.coupling)
	n.reduced, ok = regularized(&gram)
	return n, ok
}

// addSchur adds, for each two rows of a block with matrices A and B, the trace of A*x*B*inverse to the upper triangle.
func addSchur(schur *mat.Dense, rows [][]Entry, x, inverse *mat.Dense) {
	size := x.RawMatrix().Rows
	product := make([]float64, size*size)
	for first, row := range rows {
		clear(product)
		for _, e := range row {
			for i, k := range x.RawRowView(e.I) {
				floats.AddScaled(product[i*size:][:size], k*e.Value, inverse.RawRowView(e.J))
			}
		}
		sums := schur.RawRowView(row[0].Row)
		for _, other := range rows[first:] {
			sum := 0.0
			for _, e := range other {
				sum += e.Value * product[e.I*size+e.J]
			}
			sums[other[0].Row] += sum
		}
	}
}

// direction aims at the point of the central path where blocks times slacks are mu, and corrects for
// the second-order term of a predictor, if there is one.
func (n newton) direction(mu float64, predictor *direction) (d direction) {
	// change returns that of a block, given that of its slack.
	change := func(k int, slack *mat.Dense) *mat.Dense {
		var left, m mat.Dense
		left.Mul(n.Blocks[k], slack)
		if predictor != nil {
			m.Mul(predictor.blocks[k], predictor.slacks[k])
			left.Add(&left, &m)
		}
		m.Mul(&left, n.inverses[k])
		left.Apply(func(i, j int, x float64) float64 {
			return mu*n.inverses[k].At(i, j) - x - (m.At(i, j)+m.At(j, i))/2
		}, n.Blocks[k])
		return &left
	}
	d.dual = slices.Clone(n.primalGap)
	for k, b := range n.problem.Blocks {
		subtract(d.dual, b.Entries, change(k, n.dualGap[k]).At)
	}
	d.free = n.solve(d.dual)
	for k, b := range n.problem.Blocks {
		slack := b.reducedCosts(0, d.dual)
		slack.Add(slack, n.dualGap[k])
		d.slacks, d.blocks = append(d.slacks, slack), append(d.blocks, change(k, slack))
	}
	return d
}

// solve overwrites r by the change of the dual values, and returns that of the free unknowns.
func (n newton) solve(r []float64) []float64 {
	vector := func(data []float64) blas64.Vector { return blas64.Vector{N: len(data), Inc: 1, Data: data} }
	free := slices.Clone(n.freeGap)
	blas64.Trsv(blas.Trans, upper(n.schur), vector(r))
	if len(free) > 0 {
		blas64.Gemv(blas.Trans, 1, n.coupling.RawMatrix(), vector(r), -1, vector(free))
		blas64.Trsv(blas.Trans, upper(n.reduced), vector(free))
		blas64.Trsv(blas.NoTrans, upper(n.reduced), vector(free))
		blas64.Gemv(blas.NoTrans, -1, n.coupling.RawMatrix(), vector(free), 1, vector(r))
	}
	blas64.Trsv(blas.NoTrans, upper(n.schur), vector(r))
	return free
}
