package source

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
)

// ToUTF8 follows a byte-order mark, which some editors and shells on Windows add.
func ToUTF8(content []byte) []byte {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(content) >= 2 && order.Uint16(content) == '\ufeff' {
			units := make([]uint16, len(content)/2)
			binary.Decode(content, order, units)
			content = []byte(string(utf16.Decode(units)))
		}
	}
	return bytes.TrimPrefix(content, []byte("\ufeff"))
}
