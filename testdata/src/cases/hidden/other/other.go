// Package other is the code that package hidden cannot see.
package other

// Apply calls a function, whatever its type.
func Apply[F ~func([]byte) int](f F, frame []byte) int { return f(frame) }

// A Box holds anything.
type Box[T any] struct{ Held T }
