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
	if err := HTML(&page, o, dir); err != nil || os.WriteFile(name, page.Bytes(), 0o666) != nil {
		t.Fatal(err)
	}
	b := startBrowser(t)
	b.open(source.URI(name))

	code, _ := os.ReadFile(filepath.Join(dir, "sum #1.go"))
	const marks = `[...document.querySelectorAll(".source mark")]`
	for expression, want := range map[string]string{
		`document.title`: "polyan report",
		`document.querySelectorAll("script, img, link, .source b").length + performance.getEntriesByType("resource").length`:  "0",
		`[...document.querySelector(".source").children].map(l => l.textContent + "\n").join("")`:                             PrintableLines(strings.TrimPrefix(string(code), "\ufeff")),
		`[...document.querySelectorAll("[data-line='15'] mark")].map(m => m.className + " " + m.textContent)`:                 "unknown s[,proved t[i&3],unknown ]",
		`new Set(` + marks + `.map(m => getComputedStyle(m).backgroundColor)).size`:                                           "4",
		`[...document.querySelector("#packages tbody").rows].map(r => r.cells[0].textContent + " " + r.cells[2].textContent)`: "m 11.1%,m/safe 100.0%",
		`[...document.querySelectorAll("#findings a")].map(a => document.querySelector(a.hash).dataset.line).sort()`:          "21,5",
		`document.querySelector("#problems").textContent.includes("undefined: y")`:                                            "true",
	} {
		if got := b.eval(expression); got != want {
			t.Errorf("%s\ngot  %q\nwant %q", expression, got, want)
		}
	}

	const failing = `document.querySelector(".source mark.fails")`
	const tip = `getComputedStyle(` + failing + `, "::after").content`
	before := b.eval(tip)
	b.pointAt(failing)
	if after := b.eval(tip); before != "none" || !strings.Contains(after, "fails: s[i] is out of range") {
		t.Errorf("the reason is %s, and on hover %s", before, after)
	}

	b.call("Emulation.setDeviceMetricsOverride", `{"width":380,"height":700,"deviceScaleFactor":1,"mobile":false}`)
	if b.eval(`document.documentElement.scrollWidth <= innerWidth`) != "true" {
		t.Error("the page is too wide for a phone")
	}
}
