package stub_test

import (
	_ "embed"
	"testing"

	"github.com/polyan/polyan/analysis/internal/bugs/fixture"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

//go:embed programs_test.go
var source string

func TestBehavioursAreThoseOfTheLibrary(t *testing.T) {
	stage := fixture.New(t, source, nil)
	for name, compiled := range programs {
		t.Run(name, func(t *testing.T) {
			fixture.Compare(t, stage.Machine, stage.Function(name), compiled, []string{"a", "1", "=", ",", " ", "\n", "\r\n", "é", ".", "\x80"})
		})
	}
}

func TestOrigins(t *testing.T) {
	stage := fixture.New(t, `package p
		import ("bytes"; "encoding/csv"; "encoding/xml"; "io/ioutil"; "net"; "net/http"; "os"; "os/exec")
		type tagged struct { List []int `+"`xml:\"list\"`"+` }
		func Packet(c net.PacketConn) byte { b := make([]byte, 9); n, _, _ := c.ReadFrom(b); return b[:n][0] }
		func Header(r *http.Request) byte { return r.Header.Get("x-token")[0] }
		func Path(r *http.Request) byte { return r.URL.Path[0] }
		func Variable() byte { return os.Getenv("HOME")[0] }
		func Output() byte { b, _ := exec.Command("").Output(); return b[0] }
		func Name() byte { s, _ := os.Hostname(); return s[0] }
		func Row(r *csv.Reader) string { row, _ := r.Read(); return row[1] }
		func FixedRow(r *csv.Reader) string { r.FieldsPerRecord = 2; row, _ := r.Read(); return row[1] }
		func Decoded(b []byte) int { var v struct{ List []int }; xml.Unmarshal(b, &v); return v.List[0] }
		func Embedded() int { var v struct{ List []int }; xml.NewDecoder(bytes.NewReader([]byte("<a/>"))).Decode(&v); return v.List[0] }
		func File() byte { b, _ := ioutil.ReadFile("f"); return b[0] }
		func Entry(e os.DirEntry) byte { return e.Name()[3] }
		func field(t *tagged) int { return t.List[0] }
		func Callback(f func() []int) int { return f()[0] }`, nil)
	for name, want := range map[string]run.Origin{
		"Packet": run.Data, "Header": run.Data, "Path": run.Guess, "Variable": run.Data, "Output": run.Data, "Name": run.Guess,
		"Row": run.Data, "FixedRow": run.Guess, "Decoded": run.Data, "Embedded": run.Guess, "field": run.Data, "File": run.Data, "Entry": run.Data, "Callback": run.Argument,
	} {
		trace := stage.Run(stage.Caller(name), nil)
		if len(trace.Breaks) != 1 {
			t.Errorf("%s breaks %d checks", name, len(trace.Breaks))
		} else if a := trace.Breaks[0].Goal.Form().Sole(); a == nil || a.Node.Origin != want {
			t.Errorf("the goal of %s rests on %+v, want the origin %d", name, a, want)
		}
	}
}
