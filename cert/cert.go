// Package cert checks the certificates that polyan writes.
package cert

import "errors"

// ErrMalformed is wrapped by the error for a certificate that is truncated, malformed, beyond a limit,
// or of a kind or version that this package does not know. Nothing follows from such a file.
var ErrMalformed = errors.New("unreadable certificate")
