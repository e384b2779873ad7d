package main

import (
	"bytes"
	"compress/gzip"
	"testing"
)

func TestCompressedPolyFiles(t *testing.T) {
	for _, text := range []string{"begin\n1 2 integer\n0 1\nend\n", "ROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n"} {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		w.Write([]byte(text))
		w.Close()
		data := packed.Bytes()
		if f, err := decodePolyFile(bytes.NewReader(data), false); err != nil || len(f.Rows) != 1 || f.Rows[0].String() != "x0 >= 0" {
			t.Errorf("%q: got %v, %v", text, f, err)
		}
		data[len(data)-5]++
		if _, err := decodePolyFile(bytes.NewReader(data), false); err == nil {
			t.Errorf("%q was read despite its checksum", text)
		}
	}
}
