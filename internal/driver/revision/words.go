package revision

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"sort"
	"strings"

	"github.com/polyan/polyan/internal/driver/source"
)

// A word is a token that formatting cannot add or drop, or a directive of polyan's.
type word struct {
	text   string
	shape  string // the text, or "_" for a name that a renaming may change
	offset int
}

// A declaration is a function, or a group of variables, constants or types.
type declaration struct {
	name        string // of a function, without its receiver
	receiver    string
	words       []word
	text, shape string // of all the words
	end         int    // an offset in the file
	file        *file
}

type file struct {
	name         string
	text         *source.Text
	declarations []*declaration
}

// A tree is the files at one revision, parsed on demand.
type tree struct {
	overlay source.Overlay
	files   map[string]*file
}

func newTree(overlay source.Overlay) *tree { return &tree{overlay, map[string]*file{}} }

// file takes one that is not there for an empty one.
func (t *tree) file(name string) *file {
	if t.files[name] == nil {
		content, _ := t.overlay.Read(name)
		t.files[name] = parseFile(name, content)
	}
	return t.files[name]
}

// parseFile gives each word to a declaration. The comments before one, and those on its last line, are part of it.
func parseFile(name string, content []byte) *file {
	f := &file{name: name, text: source.New(string(content))}
	fset := token.NewFileSet()
	syntax, _ := parser.ParseFile(fset, "", f.text.Content, parser.SkipObjectResolution)
	lineEnd := func(pos token.Pos) int {
		line := fset.PositionFor(pos, false).Line
		return f.text.Offset(source.Point{Line: line + 1})
	}
	f.declarations = []*declaration{{end: lineEnd(syntax.Package)}}
	for _, decl := range syntax.Decls {
		d := &declaration{end: lineEnd(decl.End() - 1)}
		if fn, ok := decl.(*ast.FuncDecl); ok {
			if d.name = fn.Name.Name; fn.Recv.NumFields() > 0 {
				d.receiver = strings.TrimPrefix(types.ExprString(fn.Recv.List[0].Type), "*")
			}
		}
		f.declarations = append(f.declarations, d)
	}
	f.declarations = append(f.declarations, &declaration{end: len(content) + 1})
	for _, w := range scanWords(content) {
		d := f.declarationAt(w.offset)
		d.words = append(d.words, w)
	}
	for _, d := range f.declarations {
		d.file, d.text, d.shape = f, textOf(d.words), shapeOf(d.words)
	}
	return f
}

func (f *file) declarationAt(offset int) *declaration {
	last := len(f.declarations) - 1
	return f.declarations[sort.Search(last, func(i int) bool { return offset < f.declarations[i].end })]
}

func scanWords(content []byte) (words []word) {
	var s scanner.Scanner
	tokens := token.NewFileSet().AddFile("", -1, len(content))
	s.Init(tokens, content, nil, scanner.ScanComments)
	for {
		pos, tok, literal := s.Scan()
		closes := tok == token.RPAREN || tok == token.RBRACK || tok == token.RBRACE
		switch {
		case tok == token.EOF:
			return words
		case tok == token.SEMICOLON || tok == token.COMMENT && !strings.Contains(literal, "//polyan:"):
			continue
		case closes && len(words) > 0 && words[len(words)-1].text == ",":
			words = words[:len(words)-1]
		}
		text := cmp.Or(strings.TrimSpace(literal), tok.String())
		w := word{text, text, tokens.Offset(pos)}
		if tok == token.IDENT && types.Universe.Lookup(literal) == nil {
			w.shape = "_"
		}
		words = append(words, w)
	}
}

func textOf(words []word) string { return join(words, func(w word) string { return w.text }) }

func shapeOf(words []word) string { return join(words, func(w word) string { return w.shape }) }

func join(words []word, part func(word) string) string {
	var b strings.Builder
	for _, w := range words {
		b.WriteString(part(w))
		b.WriteByte(' ')
	}
	return b.String()
}

// wordAt returns the index of the word that holds an offset, or else of the one before it.
func (d *declaration) wordAt(offset int) int {
	return max(sort.Search(len(d.words), func(i int) bool { return d.words[i].offset > offset })-1, 0)
}

// mentions does not count the name that d declares.
func (d *declaration) mentions(name string) bool {
	count := 0
	for _, w := range d.words {
		if w.text == name {
			count++
		}
	}
	return count > 1 || count == 1 && name != d.name
}
