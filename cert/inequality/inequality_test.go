package inequality_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/polyan/polyan/cert/inequality"
)

func ExampleVerify() {
	claims, err := inequality.Verify(strings.NewReader(`polyan certificate bound 1
		| var x in [-1, 1]
		| prove x^2 - x + 0.25 >= 0
		goal 0
		squares 0 1 2 1
		product 1 :-0.5 0:1
		end`))
	fmt.Println(claims, err)
	// Output: [x^2 - x + 0.25 >= 0, given var x in [-1, 1]] <nil>
}

func TestDependsOnNoSolver(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}").Output()
	if err != nil {
		t.Fatal(err)
	}
	const module = "github.com/polyan/polyan/"
	for path := range strings.FieldsSeq(string(out)) {
		if !strings.HasPrefix(path, module+"cert") && !strings.HasPrefix(path, module+"internal/proof/inequality") {
			t.Errorf("the checker depends on %s", path)
		}
	}
}
