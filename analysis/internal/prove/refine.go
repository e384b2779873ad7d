package prove

func (p *Package) refine(f *Function) {}
