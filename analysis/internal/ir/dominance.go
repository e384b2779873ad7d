package ir

// Dominators returns, by block, the last block that every path to it passes, or nil.
func (o *Order) Dominators() []*Block {
	parents := make([]*Block, len(o.position))
	common := func(a, b *Block) *Block {
		for a != b {
			if o.position[a.Index] < o.position[b.Index] {
				a, b = b, a
			}
			a = parents[a.Index]
		}
		return a
	}
	// This is Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm".
	for changed := true; changed; {
		changed = false
		for _, b := range o.Blocks[1:] {
			var parent *Block
			for _, e := range b.Preds {
				if e.From.Index != 0 && parents[e.From.Index] == nil {
					continue
				} else if parent == nil {
					parent = e.From
				}
				parent = common(parent, e.From)
			}
			changed, parents[b.Index] = changed || parents[b.Index] != parent, parent
		}
	}
	return parents
}
