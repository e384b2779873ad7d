package bugs

import (
	"go/constant"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// Limits on the texts that are taken from tests.
const (
	maxSeedLength = 300
	maxSeeds      = 2000
)

// findSeeds collects the constant texts of the package's tests and of its initializer, shortest first.
func (f *finder) findSeeds() {
	var operands []*ssa.Value
	for _, fn := range f.Functions {
		if !f.isInTest(fn.Function) && fn.Synthetic == "" {
			continue
		}
		for _, b := range fn.Blocks {
			for _, instr := range b.Instrs {
				operands = instr.Operands(operands[:0])
				for _, operand := range operands {
					k, ok := (*operand).(*ssa.Const)
					if !ok || k.Value == nil || k.Value.Kind() != constant.String {
						continue
					}
					text := constant.StringVal(k.Value)
					// Messages and patterns are no inputs.
					isMessage := strings.Contains(text, "%v") || strings.Contains(text, "%s") || fn.Synthetic != "" && strings.ContainsAny(text, ` \[`)
					if !isMessage && len(text) > 1 && len(text) <= maxSeedLength {
						f.seeds = append(f.seeds, text)
					}
				}
			}
		}
	}
	slices.SortFunc(f.seeds, func(a, b string) int {
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
	f.seeds = slices.Compact(f.seeds)
	f.seeds = f.seeds[:min(len(f.seeds), maxSeeds)]
}
