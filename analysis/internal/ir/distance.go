package ir

// Distances returns, by variable, how many statements, guards and moves lie between it and the
// nearest of from. It is -1 for a variable that nothing links to them.
func (f *Func) Distances(from []Var) []int {
	var links [][]Var
	linksOf := make([][]int32, len(f.Vars))
	add := func(vars []Var) {
		if len(vars) > 1 {
			for _, v := range vars {
				linksOf[v] = append(linksOf[v], int32(len(links)))
			}
			links = append(links, vars)
		}
	}
	for _, b := range f.Blocks {
		for _, s := range b.Stmts {
			if !isQuestion(s) {
				add(append(AppendUses(nil, s), Defs(s)...))
			}
		}
		for _, e := range b.Succs {
			for _, c := range e.Guard {
				add(c.AppendVars(nil))
			}
			for _, m := range e.Moves {
				add(m.Src.AppendVars([]Var{m.Dst}))
			}
		}
	}
	distances := make([]int, len(f.Vars))
	for v := range distances {
		distances[v] = -1
	}
	var queue []Var
	reach := func(vars []Var, distance int) {
		for _, v := range vars {
			if distances[v] < 0 {
				distances[v], queue = distance, append(queue, v)
			}
		}
	}
	for reach(from, 0); len(queue) > 0; queue = queue[1:] {
		for _, link := range linksOf[queue[0]] {
			reach(links[link], distances[queue[0]]+1)
			links[link] = nil
		}
	}
	return distances
}
