package ir

// Links tells which variables occur together in a statement, guard or move.
type Links struct {
	groups   [][]Var
	groupsOf [][]int32
}

// Distances is that of [Links].
func (f *Func) Distances(from []Var) []int { return f.Links().Distances(from) }

// Links returns those of f, leaving out its checks and probes.
func (f *Func) Links() Links {
	l := Links{groupsOf: make([][]int32, len(f.Vars))}
	add := func(vars []Var) {
		if len(vars) > 1 {
			for _, v := range vars {
				l.groupsOf[v] = append(l.groupsOf[v], int32(len(l.groups)))
			}
			l.groups = append(l.groups, vars)
		}
	}
	for _, b := range f.Blocks {
		for _, s := range b.Stmts {
			if !IsQuestion(s) {
				add(append(AppendUses(nil, s), Defs(s)...))
			}
		}
		for _, e := range b.Succs {
			for _, c := range e.Guard {
				if len(c.Terms) > 1 {
					add(c.AppendVars(nil))
				}
			}
			for _, m := range e.Moves {
				add(m.Src.AppendVars([]Var{m.Dst}))
			}
		}
	}
	return l
}

// Distances returns, by variable, how many links lie between it and the nearest of from, or -1 if none lead there.
func (l Links) Distances(from []Var) []int {
	distances, used := make([]int, len(l.groupsOf)), make([]bool, len(l.groups))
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
		for _, group := range l.groupsOf[queue[0]] {
			if !used[group] {
				used[group] = true
				reach(l.groups[group], distances[queue[0]]+1)
			}
		}
	}
	return distances
}
