package bound_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/polyan/polyan/cert/inequality"
	"github.com/polyan/polyan/domain/bound"
)

func ExampleProve() {
	const problem = `
		var x, y in [-5, 5]
		assume x^2 + y^2 <= 4
		prove x*y + sin(x) <= 3`
	report, err := bound.Prove(context.Background(), problem, bound.Options{})
	if err != nil {
		log.Fatal(err)
	}
	certificate, proved := report.Certificate()
	_, err = inequality.Verify(bytes.NewReader(certificate))
	fmt.Println(proved, err)
	// Output: true <nil>
}

func ExampleRange() {
	t := bound.Variable(0, 1)
	lo, hi, err := bound.Range(context.Background(), t.Mul(bound.Constant(1).Sub(t)), 50)
	fmt.Printf("%.3f %.3f %v\n", lo, hi, err)
	// Output: 0.000 0.250 <nil>
}
