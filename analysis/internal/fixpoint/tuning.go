package fixpoint

// These constants trade precision for time. None affects soundness.
const (
	maxPaths          = 4 // states kept apart outside loop heads
	maxPathsInsisting = 48
	maxBlocksOfTiny   = 6  // a function that keeps twice as many
	maxCompared       = 12 // states among which the two most similar are sought
	maxPieces         = 3  // ranges that a value may wrap from before it is forgotten
	minOrderedWidth   = 16 // of a type in which a truncated value is still compared with the whole
	maxThresholds     = 48

	wideningDelay   = 1 // rounds of a loop that join rather than widen
	maxRestartDepth = 3 // deeper loops go on from their last invariant, which avoids exponential time

	maxPhaseTests     = 3
	maxUnorderedTests = 2
	maxStepBits       = 33 // of a step that is multiplied by the rounds of its loop
	maxKeptForCheck   = 6  // variables of loops that stay alive for their equalities
	maxLoopDistance   = 4  // from a goal to a variable of a loop that makes it worth scrutiny

	maxNonlinearChecks    = 64
	maxStatementsSearched = 200 // before a check, for products
	maxProductDistance    = 4   // from its goal
	maxDefinitions        = 10
	maxLinearizedVars     = 3

	// Past its budget a pass joins all paths, and weakly. Past twice that, it stops.
	intervalBudget   = 20_000_000
	relationalBudget = 150_000
	insistingBudget  = 1_000_000
	skimBudget       = 12_000
	spaceBudget      = 20_000

	// Scrutiny stops at its budget.
	scrutinyBudget  = 20_000
	quadraticBudget = 60_000
)
