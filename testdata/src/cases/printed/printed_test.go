package printed

import (
	"strings"
	"testing"
)

func TestEarly(t *testing.T) {
	if !strings.Contains(Early, "index out of range") {
		t.Errorf("no panic during initialization: %s", Early)
	}
}
