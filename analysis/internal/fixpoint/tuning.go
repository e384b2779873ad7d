package fixpoint

// These constants trade precision for time. None affects soundness.
const (
	smallBits = 24  // a bound up to this size goes into the polyhedron
	allBits   = 128 // every bound is up to this size

	maxPaths          = 4  // states kept apart outside loop heads
	maxBlocksOfTiny   = 6  // a function that keeps twice as many
	maxCompared       = 12 // states among which the two most similar are sought
	maxPieces         = 3  // ranges that a value may wrap from before it is forgotten
	minOrderedWidth   = 16 // of a type in which a truncated value is still compared with the whole
	maxDiffering      = 6  // unrelated variables that a join may try to relate
	maxNewCoefficient = 16 // in a face that a join creates
	maxThresholds     = 48

	wideningDelay       = 1  // rounds of a loop that join rather than widen
	lastHullRound       = 6  // from here on, a lost equality no longer leads to a hull
	lastThresholdRound  = 8  // from here on, thresholds are ignored
	lastRelationalRound = 14 // from here on, a loop keeps intervals only
	maxRestartDepth     = 3  // deeper loops go on from their last invariant, which avoids exponential time

	maxNonlinearChecks    = 64
	maxStatementsSearched = 200 // before a check, for products
	maxProductDistance    = 4   // from its goal
	maxDefinitions        = 10
	maxLinearizedVars     = 3
	maxCutCoefficient     = 256
	stepsPerProof         = 300

	maxBases          = 200 // of one parametric linear program
	stepsPerBasis     = 10
	maxRowsOverBudget = 40 // of a polyhedron that is still projected exactly

	// Past its budget a pass joins all paths, and weakly. Past twice that, it stops.
	intervalBudget   = 20_000_000
	relationalBudget = 150_000
	skimBudget       = 12_000
	spaceBudget      = 20_000
)
