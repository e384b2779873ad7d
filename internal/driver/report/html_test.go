package report

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/polyan/polyan/internal/driver/source"
)

func TestPageInChromium(t *testing.T) {
	o, dir := analyzeAwkward(t)
	var page bytes.Buffer
	name := filepath.Join(t.TempDir(), "report.html")
	if err := HTML(&page, o, Heading{Dir: dir, Revision: "<i>abc"}); err != nil || os.WriteFile(name, page.Bytes(), 0o666) != nil {
		t.Fatal(err)
	}
	b := startBrowser(t)
	b.open(source.URI(name))
	b.eval(`(all = q => [...document.querySelectorAll(q)]) && (choose = (name, value) => {
		Object.assign(filters.elements[name], {value}).dispatchEvent(new Event("input", {bubbles: true}));
		return all(".item > a, #list summary").map(e => e.textContent.replace("sum #1.go:", ""));
	})`)

	code, _ := os.ReadFile(filepath.Join(dir, "sum #1.go"))
	for _, step := range [][2]string{
		{`document.title`, "polyan report: m"},
		{`all("#about dd").slice(0, 2).map(e => e.textContent)`, "<i>abc," + o.Toolchain.GOOS + "/" + o.Toolchain.GOARCH + ", " + o.Toolchain.GOVERSION},
		{`all("img, link, #source b, #about i").length + performance.getEntriesByType("resource").length`, "0"},
		{`all("[data-line]").map(l => l.textContent + "\n").join("")`, PrintableLines(strings.TrimPrefix(string(code), "\ufeff"))},
		{`all("[data-line='5'] mark, [data-line='15'] mark").map(m => m.className + " " + m.textContent)`, "fails s[i],unknown s[,proved t[i&3],unknown ]"},
		{`new Set(all("#source mark").map(m => getComputedStyle(m).backgroundColor)).size`, "4"},
		{`all("#packages tbody tr").map(r => r.cells[0].textContent + " " + r.cells[2].textContent)`, "m 11.1%,m/safe 100.0%"},
		{`problems.textContent.includes("undefined: y")`, "true"},
		{`all("#assumptions code").slice(0, 2).map(e => e.textContent)`, "safe/safe.go:3,//polyan:requires i >= 0"},

		{`choose("order", "verdict")`, "5,21,12,12,12,12,15"},
		{`choose("order", "function")`, "12,12,12,12,15,21,5"},
		{`choose("text", "NESTED range")`, "15"},
		{`choose("group", "missing fact")`, "1t[i&3] >= 0 and t[i&3] < len(s)"},
		{`choose("text", "len(s)").slice(0, 1)`, "2(none: it is a bug)"},
		{`(all("[value=suppressed]")[0].click(), choose("group", "nothing"))`, "17,15,21,5"},
		{`(all("[data-package='1']")[0].click(), count.textContent + " " + file.selectedOptions[0].text)`, "0 of 8 unproved checks safe/safe.go"},
		{`(choose("package", ""), all(".item").at(-1).click(), location.hash)`, "#f0-5"},
	} {
		if got := b.eval(step[0]); got != step[1] {
			t.Errorf("%s\ngot  %q\nwant %q", step[0], got, step[1])
		}
	}

	b.until(`all("#source .current")[0]?.dataset.line == 5`)
	b.pointAt(`all("#source mark.fails")[0]`)
	b.until(`!why.hidden && why.textContent.startsWith("fails: s[i] is out of range")`)

	b.call("Emulation.setDeviceMetricsOverride", `{"width":380,"height":700,"deviceScaleFactor":1,"mobile":false}`)
	if b.eval(`document.documentElement.scrollWidth <= innerWidth`) != "true" {
		t.Error("the page is too wide for a phone")
	}
}
