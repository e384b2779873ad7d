package spelling

import "testing"

func TestMeant(t *testing.T) {
	choices := []string{"index", "call", "divide", "explain", "conversion"}
	for word, want := range map[string]string{
		"indx": "index", "idnex": "index", "Index": "index", "calls": "call", "div": "divide", "explian": "explain", "convertions": "conversion",
		"caller": "", "in": "", "": "", "todo": "", "inside": "",
	} {
		if got := Meant(word, choices); got != want {
			t.Errorf("Meant(%q) = %q, want %q", word, got, want)
		}
	}
}
