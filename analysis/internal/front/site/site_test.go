package site_test

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis/internal/front/fronttest"
	"github.com/polyan/polyan/analysis/internal/front/site"
)

func sitesOf(t *testing.T, body string, wanted ...site.Kind) []*site.Site {
	t.Helper()
	const head = "func f(s, r []int, a [4]int, p *[4]int, rows [][3]int, m map[int]int, text string, i, j int, u uint, b byte, x float64, g func() int) {"
	return fronttest.Load(t, head+body+"}", wanted...).Sites.Sites
}

func TestFind(t *testing.T) {
	optIn := []site.Kind{site.Conversion, site.Overflow}
	for _, tc := range []struct {
		body   string
		wanted []site.Kind
		want   string // each site's kind and subject
	}{
		{"_ = s[i]", nil, "index s"},
		{"_, _, _ = a[i], p[i], text[0]", nil, "index a, index p, index text"},
		{"_, _, _ = a[3], p[0], m[i]", nil, ""},
		{"s[r[i]]++", nil, "index r, index s"},
		{"_, _ = s[i:j], text[1:]", nil, "slice s, slice text"},
		{"_, _ = s[:], a[1:3]", nil, ""},
		{"_ = [2]int(s)", nil, "slice s"},
		{"_ = i / j; i %= len(s)", nil, "divide j, divide len(s)"},
		{"_, _ = i / 2, x / x", nil, ""},
		{"_ = 1 << i", nil, "shift i"},
		{"_, _ = i << u, i >> 3", nil, ""},
		{"_, _ = make([]int, i), make(chan int, j)", nil, "make i, make j"},
		{"_, _ = make([]int, 3), make(map[int]int, i)", nil, ""},
		{"func() { _ = s[0] }()", nil, "index s"},
		{"_, _ = byte(i), i + j", nil, ""},
		{"_, _ = byte(i), i + j", optIn, "conversion i, overflow i"},
		{"_, _ = int(b), u + u", optIn, ""},
	} {
		var got []string
		for _, s := range sitesOf(t, tc.body, tc.wanted...) {
			if s.Kind != site.Call {
				got = append(got, fmt.Sprint(s.Kind, " ", types.ExprString(s.Subject)))
			}
		}
		if slices.Sort(got); strings.Join(got, ", ") != tc.want {
			t.Errorf("%s has the sites %q, want %s", tc.body, got, tc.want)
		}
	}
}

func siteOf(t *testing.T, sites []*site.Site, code string) *site.Site {
	t.Helper()
	for _, s := range sites {
		if e, ok := s.Node.(ast.Expr); ok && types.ExprString(e) == code {
			return s
		}
	}
	t.Fatalf("%s is no site", code)
	return nil
}

// Go does not evaluate the operand of a range over an array if only its length matters.
func TestPhantoms(t *testing.T) {
	for body, want := range map[string]bool{
		"for k := range rows[i] { _ = k }":    true,
		"for _, v := range rows[i] { _ = v }": false,
		"_ = rows[i]":                         false,
	} {
		if got := siteOf(t, sitesOf(t, body), "rows[i]").Phantom; got != want {
			t.Errorf("%s: Phantom is %v", body, got)
		}
	}
}

func TestMayRelyOn(t *testing.T) {
	for _, tc := range []struct {
		body, later, earlier string
		want                 bool
	}{
		{"_ = s[r[i]]", "s[r[i]]", "r[i]", true},
		{"_ = r[i] > 0 && s[i] > 0", "s[i]", "r[i]", true},
		{"_ = r[i] + s[i]", "s[i]", "r[i]", false},
		{"_ = r[i] + s[i]", "r[i]", "s[i]", false},
		{"r[i] = s[i]", "r[i]", "s[i]", false},
	} {
		sites := sitesOf(t, tc.body)
		if got := siteOf(t, sites, tc.later).Step.MayRelyOn(siteOf(t, sites, tc.earlier).Step); got != tc.want {
			t.Errorf("in %s, may %s rely on %s: got %v", tc.body, tc.later, tc.earlier, got)
		}
	}
}
