package simplex_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp/simplex"
)

func ExampleCertify() {
	problem := simplex.Problem{
		Objective:   exact.Form(0, 1, 1),
		Constraints: []exact.Constraint{exact.Form(-1, 2).AtLeastZero(), exact.Form(0, -1, 1).AtLeastZero()},
	}
	certificate, err := simplex.Certify(problem, simplex.Solve(problem))
	if err != nil {
		log.Fatal(err)
	}
	report, err := cert.Verify(bytes.NewReader(certificate))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Verified[1])
	// Output: implication "the objective is no less" 2*x0 - 1 >= 0, -x0 + x1 >= 0 => x0 + x1 - 1 >= 0
}
