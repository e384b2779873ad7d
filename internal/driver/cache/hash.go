package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
)

// A Key is a SHA-256 sum.
type Key [sha256.Size]byte

// A Hash makes a key from a sequence of values. Each is prefixed by its length, so that
// different sequences never run together into the same bytes.
type Hash struct{ state hash.Hash }

// NewHash returns the hash of no values.
func NewHash() Hash { return Hash{sha256.New()} }

// Bytes adds a value, and returns h.
func (h Hash) Bytes(value []byte) Hash {
	h.state.Write(binary.AppendUvarint(nil, uint64(len(value))))
	h.state.Write(value)
	return h
}

// Strings adds a list of values, and returns h.
func (h Hash) Strings(values ...string) Hash {
	h.state.Write(binary.AppendUvarint(nil, uint64(len(values))))
	for _, value := range values {
		h.Bytes([]byte(value))
	}
	return h
}

// Key adds a value, and returns h.
func (h Hash) Key(value Key) Hash { return h.Bytes(value[:]) }

// Sum returns the key of the values so far.
func (h Hash) Sum() Key { return Key(h.state.Sum(nil)) }
