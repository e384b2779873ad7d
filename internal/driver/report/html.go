package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"iter"
	"path/filepath"
	"slices"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

var (
	//go:embed page/page.html
	pageTemplate string
	//go:embed page/page.css
	pageStyle string
	//go:embed page/page.js
	pageScript string
)

// A Heading says what a page is about.
type Heading struct {
	Dir      string // files are named from here
	Revision string // if there is one
	Since    string // the revision that it is compared with, if any
	Tags     string
	Version  string // polyan's
}

type htmlPage struct {
	Heading
	Project, Target string
	Tally           tally
	Problems        []string
	Packages        []htmlPackage
	Assumptions     []htmlAssumption
	List            workList

	Style      template.CSS
	Script     template.JS
	ScriptHash string

	files   []*htmlFile
	overlay source.Overlay
}

type htmlPackage struct {
	Path  string
	Tally tally
}

// An htmlFile is one that has checks or assumptions.
type htmlFile struct {
	path     string
	pkg      int
	findings []*runner.Finding
}

// HTML writes one page that loads nothing. The outcome should hold the findings of all verdicts.
//
// To stay quick for a large project, the page has its checks and sources as JSON. Its script draws
// one file and a part of the list at a time, and only ever as text.
func HTML(w io.Writer, o *runner.Outcome, heading Heading) error {
	hash := sha256.Sum256([]byte(pageScript))
	page := &htmlPage{
		Heading: heading, Project: Printable(projectName(o.Packages, heading.Dir)), Tally: tallyOf(o.Packages...),
		Target: fmt.Sprintf("%s/%s, %s", o.Toolchain.GOOS, o.Toolchain.GOARCH, o.Toolchain.GOVERSION),
		Style:  template.CSS(pageStyle), Script: template.JS(pageScript), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
		overlay: o.Overlay,
	}
	for _, problem := range o.Problems {
		page.Problems = append(page.Problems, PrintableLines(problem))
	}
	byFile := map[string][]*runner.Finding{}
	for i := range o.Findings {
		f := &o.Findings[i]
		byFile[f.Written.File] = append(byFile[f.Written.File], f)
	}
	for i, p := range o.Packages {
		page.Packages = append(page.Packages, htmlPackage{Printable(p.Path), tallyOf(p)})
		for _, path := range p.Files {
			assumptions := assumptionsIn(o, path)
			if len(byFile[path]) > 0 || len(assumptions) > 0 {
				page.addFile(&htmlFile{path, i, byFile[path]}, assumptions)
			}
		}
	}
	page.List.linkRelated(page.files)
	return template.Must(template.New("page").Parse(pageTemplate)).Execute(w, page)
}

func (p *htmlPage) addFile(file *htmlFile, assumptions []htmlAssumption) {
	name := Printable(filepath.ToSlash(Relative(p.Dir, file.path)))
	for _, a := range assumptions {
		a.File, a.Name = len(p.files), name
		p.Assumptions = append(p.Assumptions, a)
	}
	slices.SortStableFunc(file.findings, func(a, b *runner.Finding) int { return a.Written.At.Line - b.Written.At.Line })
	p.List.add(name, file)
	p.files = append(p.files, file)
}

// projectName returns the path of the module that has all the packages, or else the name of dir.
func projectName(packages []*runner.Package, dir string) string {
	isOfAnother := func(p *runner.Package) bool { return p.Module != packages[0].Module }
	if len(packages) == 0 || slices.ContainsFunc(packages, isOfAnother) {
		return filepath.Base(dir)
	}
	return cmp.Or(packages[0].Module, filepath.Base(dir))
}

// Sources reads each file as it is asked for, so that only one is in memory at a time.
func (p *htmlPage) Sources() iter.Seq2[int, htmlSource] {
	return func(yield func(int, htmlSource) bool) {
		reader := source.Reader{Overlay: p.overlay}
		for i, file := range p.files {
			if !yield(i, sourceOf(reader.Read(file.path), file.findings)) {
				return
			}
		}
	}
}

// Share returns the proved share, rounded down so that 100% means all.
func (t tally) Share() string {
	if t.Total() == 0 {
		return "no checks"
	}
	return fmt.Sprintf("%.1f%%", float64(1000*t[analysis.Proved]/t.Total())/10)
}

// Counts yields the name and count of each verdict.
func (t tally) Counts() iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		for verdict, n := range t {
			if !yield(analysis.Verdict(verdict).String(), n) {
				return
			}
		}
	}
}
