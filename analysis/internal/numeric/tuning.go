package numeric

import (
	"github.com/polyan/polyan/domain/interval"
)

// These constants trade precision for time. None affects soundness.
const (
	smallBits = 24  // a bound up to this size goes into the polyhedron
	allBits   = 128 // every bound is up to this size

	maxDiffering      = 6  // unrelated variables that a join may try to relate
	maxNewCoefficient = 16 // in a face that a join creates

	lastHullRound       = 6  // from here on, a lost equality no longer leads to a hull
	lastThresholdRound  = 8  // from here on, thresholds are ignored
	lastRelationalRound = 14 // from here on, a loop keeps intervals only

	lastQuadraticRound = 30 // from here on, a loop keeps no quadratic equalities
	maxQuadraticVars   = 7  // of a join that still looks for them
	maxFactorBits      = 31 // of a variable whose products bound another

	maxCutCoefficient = 256 // in a linear bound of a product
	stepsPerProof     = 300

	maxRegions        = 200 // of one parametric linear program
	stepsPerRegion    = 10
	maxRowsOverBudget = 40 // of a polyhedron that is still projected exactly
)

// IsSmall reports whether a constant may be part of a relation without slowing a domain down.
func IsSmall(n interval.Int) bool { return n.BitLen() <= smallBits }
