package revised

import (
	"math"
	"slices"
)

// An elimination is sparse Gaussian elimination on a basis. It takes pivots that cause little fill and are not much
// smaller than the rest of their row, as in Markowitz, "The elimination form of the inverse and its application to
// linear programming". Columns are numbered by their place in the basis.
type elimination struct {
	rows    [][]Entry // what is left of each; once it has a pivot, its part of U
	columns [][]int32 // the rows in which each is or was not zero
	largest []float64 // in each row, or 0 if not known
	pivots  []pivot
	work    int

	rowCounts, columnCounts buckets
	place                   []int32 // by column, its index in the pivot row, plus one
	met                     []bool
}

type pivot struct {
	row, column int32
	value       float64
}

const (
	pivotRatio    = 0.1   // the least pivot, over the largest entry of its row
	leastPivot    = 1e-11 // below which a basis counts as singular
	negligible    = 1e-14 // below which a computed entry counts as zero
	pivotsToTry   = 4
	doneWith      = -1 // the count of a row or column that has its pivot
	endOfTheChain = -1
)

// run eliminates the columns of a basis as far as they are independent, and appends the multipliers to lower.
func (e *elimination) run(p *Problem, basis []int32, lower *stages) {
	e.load(p, basis)
	for len(e.pivots) < len(basis) {
		best, ok := e.choose()
		if !ok {
			return
		}
		e.eliminate(best, lower)
	}
}

// load takes the basis in, and with it the pivots of the slacks, which need no arithmetic.
func (e *elimination) load(p *Problem, basis []int32) {
	m := len(basis)
	if len(e.rows) != m {
		*e = elimination{rows: make([][]Entry, m), columns: make([][]int32, m), largest: make([]float64, m),
			place: make([]int32, m), met: make([]bool, m)}
	}
	e.pivots, e.work = e.pivots[:0], 40*m
	e.rowCounts.reset(m)
	e.columnCounts.reset(m)
	for i := range m {
		e.rows[i], e.columns[i], e.largest[i] = e.rows[i][:0], e.columns[i][:0], 0
		e.rowCounts.count[i] = 0
	}
	for k, v := range basis {
		if row := int(v) - len(p.Columns); row >= 0 {
			e.pivots, e.rowCounts.count[row] = append(e.pivots, pivot{int32(row), int32(k), 1}), doneWith
		}
	}
	for k, v := range basis {
		if int(v) >= len(p.Columns) {
			continue
		}
		for _, entry := range p.Columns[v] {
			e.rows[entry.Index] = append(e.rows[entry.Index], Entry{int32(k), entry.Value})
			if e.rowCounts.count[entry.Index] != doneWith {
				e.columns[k] = append(e.columns[k], entry.Index)
			}
		}
		e.columnCounts.insert(int32(k), len(e.columns[k]))
		e.work += 10 * len(p.Columns[v])
	}
	for i, row := range e.rows {
		if e.rowCounts.count[i] != doneWith {
			e.rowCounts.insert(int32(i), len(row))
		}
	}
}

// choose looks at a few of the shortest columns and rows.
func (e *elimination) choose() (best pivot, ok bool) {
	least, tried := math.MaxInt, 0
	consider := func(row int32, entry Entry) {
		fill := (len(e.rows[row]) - 1) * int(e.columnCounts.count[entry.Index]-1)
		size := math.Abs(entry.Value)
		if fill > least || fill == least && size <= math.Abs(best.value) || !(size >= leastPivot) {
			return
		}
		if alone := e.columnCounts.count[entry.Index] == 1; alone || size >= pivotRatio*e.largestIn(row) {
			best, least, ok = pivot{row, entry.Index, entry.Value}, fill, true
		}
	}
	for count := 1; count <= len(e.rows); count++ {
		enough := func() bool { tried++; return ok && (tried >= pivotsToTry || least <= (count-1)*(count-1)) }
		for column := e.columnCounts.first[count]; column != endOfTheChain; column = e.columnCounts.next[column] {
			for _, row := range e.columns[column] {
				if e.rowCounts.count[row] != doneWith {
					consider(row, e.rows[row][find(e.rows[row], column)])
				}
			}
			if enough() {
				return best, true
			}
		}
		for row := e.rowCounts.first[count]; row != endOfTheChain; row = e.rowCounts.next[row] {
			for _, entry := range e.rows[row] {
				consider(row, entry)
			}
			if enough() {
				return best, true
			}
		}
	}
	return best, ok
}

func find(row []Entry, column int32) int {
	return slices.IndexFunc(row, func(e Entry) bool { return e.Index == column })
}

func (e *elimination) largestIn(row int32) float64 {
	if e.largest[row] == 0 {
		for _, entry := range e.rows[row] {
			if size := math.Abs(entry.Value); size > e.largest[row] {
				e.largest[row] = size
			}
		}
	}
	return e.largest[row]
}

// take removes an entry from a row and returns it.
func (e *elimination) take(row, column int32) float64 {
	entries := e.rows[row]
	at, last := find(entries, column), len(entries)-1
	value := entries[at].Value
	entries[at], e.rows[row], e.largest[row] = entries[last], entries[:last], 0
	return value
}

func (e *elimination) eliminate(p pivot, lower *stages) {
	e.pivots = append(e.pivots, p)
	e.take(p.row, p.column)
	e.rowCounts.remove(p.row)
	e.columnCounts.remove(p.column)
	source := e.rows[p.row]
	for k, entry := range source {
		e.place[entry.Index] = int32(k + 1)
		e.columnCounts.change(entry.Index, -1)
	}
	for _, row := range e.columns[p.column] {
		if e.rowCounts.count[row] != doneWith {
			factor := e.take(row, p.column) / p.value
			lower.entries = append(lower.entries, Entry{row, factor})
			e.subtract(row, factor, source)
			e.rowCounts.remove(row)
			e.rowCounts.insert(row, len(e.rows[row]))
		}
	}
	lower.finish(p.row, 1)
	for _, entry := range source {
		e.place[entry.Index] = 0
	}
}

// subtract takes a multiple of the pivot row from another. Entries that cancel stay, as zeros.
func (e *elimination) subtract(row int32, factor float64, source []Entry) {
	if len(source) == 0 {
		return
	}
	target := e.rows[row]
	for i := range target {
		if k := e.place[target[i].Index]; k != 0 {
			target[i].Value -= float64(factor * source[k-1].Value)
			e.met[k-1] = true
		}
	}
	for k, entry := range source {
		if !e.met[k] {
			target = append(target, Entry{entry.Index, -factor * entry.Value})
			e.columns[entry.Index] = append(e.columns[entry.Index], row)
			e.columnCounts.change(entry.Index, 1)
		}
		e.met[k] = false
	}
	e.rows[row] = target
	e.work += 3*len(target) + 30
}

// buckets chain the rows, or the columns, that have the same number of entries.
type buckets struct{ count, first, next, previous []int32 }

func (b *buckets) reset(n int) {
	if len(b.count) != n || b.first == nil {
		*b = buckets{make([]int32, n), make([]int32, n+1), make([]int32, n), make([]int32, n)}
	}
	for count := range b.first {
		b.first[count] = endOfTheChain
	}
}

func (b *buckets) insert(i int32, count int) {
	after := b.first[count]
	b.count[i], b.first[count], b.next[i], b.previous[i] = int32(count), i, after, endOfTheChain
	if after != endOfTheChain {
		b.previous[after] = i
	}
}

func (b *buckets) remove(i int32) {
	before, after := b.previous[i], b.next[i]
	if before == endOfTheChain {
		b.first[b.count[i]] = after
	} else {
		b.next[before] = after
	}
	if after != endOfTheChain {
		b.previous[after] = before
	}
	b.count[i] = doneWith
}

func (b *buckets) change(i int32, by int) {
	count := int(b.count[i]) + by
	b.remove(i)
	b.insert(i, count)
}
