// Package hidden has twins of the cases in package invariants. Each hides a writer or a caller from one rule, and panics.
package hidden
