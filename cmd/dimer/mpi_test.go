//go:build mpi

package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"reflect"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// launcher starts a job of the MPI library that the tests were built with.
var launcher = cmp.Or(os.Getenv("DIMER_MPIEXEC"), "mpiexec")

type outcome struct {
	stdout, stderr string
	status         int
}

// start begins a command, whose words hold no blank, and returns a wait for its end.
// The dimer that it finds is this test binary.
func start(t *testing.T, format string, args ...any) (wait func() outcome) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	words := strings.Fields(strings.Replace(fmt.Sprintf(format, args...), "mpiexec", launcher, 1))
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &stdout, &stderr, 5*time.Second
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return func() outcome {
		defer cancel()
		if err := cmd.Wait(); ctx.Err() != nil {
			t.Fatalf("%s hung: %v\n%s", cmd, err, &stderr)
		}
		return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
	}
}

func succeed(t *testing.T, format string, args ...any) outcome {
	t.Helper()
	out := start(t, format, args...)()
	if out.status != 0 {
		t.Fatalf("%s: %+v", fmt.Sprintf(format, args...), out)
	}
	return out
}

// inFolder moves to a new folder with the given files.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func symmetricMatrix(n int, suffix string) string {
	var text strings.Builder
	for i := range n {
		for j := range n {
			fmt.Fprintf(&text, "%d%s ", 1+(i*j+i+j)%7, suffix)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

// easyRing is large enough for min-sum to be split, and settles in few sweeps.
func easyRing(n int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "p edge %d %d\n", n, 2*n)
	for u := range n {
		fmt.Fprintf(&text, "e %d %d %d\n", u+1, (u+1)%n+1, u%2*70+u*u%101)
		fmt.Fprintf(&text, "e %d %d %d\n", u+1, (u+2+u%11)%n+1, 90+u*u%103)
	}
	return text.String()
}

const triangles = "p edge 6 6\ne 1 2\ne 2 3\ne 1 3\ne 4 5\ne 5 6\ne 4 6\n"

func TestMPIRepeatsOneProcess(t *testing.T) {
	inFolder(t, map[string]string{
		"whole": symmetricMatrix(24, ""), "real": symmetricMatrix(30, ".5"),
		"pair": "p edge 2 1\ne 1 2 7\n", "large.dimacs": easyRing(40_000), "several.g6": "C~\nCr\n",
	})
	succeed(t, "dimer solve pair --limit 9 --certificate limited.json")
	succeed(t, "dimer solve pair --unmatched-cost 2 --certificate priced.json")
	succeed(t, "dimer generate grid --shape 4x4x2 -o grid.dimacs")
	for _, command := range []string{
		"hafnian real", "hafnian --loop whole", "permanent whole", "relax --lp bp large.dimacs", "solve --method bp pair",
		"count --method estimate --particles 50 grid.dimacs", "count grid.dimacs", "reproduce triangles --instances 1",
		"solve --method bp large.dimacs --certificate proof.json",
		"solve --method bp several.g6", "solve --best 3 grid.dimacs", "solve --method bootstrap pair", "verify pair limited.json",
		"verify pair priced.json",
	} {
		want := succeed(t, "dimer %s --json -q", command)
		for ranks := 1; ranks <= 4; ranks++ {
			if got := succeed(t, "mpiexec -n %d dimer %s --json -q --mpi --threads 1", ranks, command); got != want {
				t.Errorf("%s on %d ranks: %.300v, want %.300v", command, ranks, got, want)
			}
		}
	}
	succeed(t, "dimer verify large.dimacs proof.json")
	// What only shapes the output need be given only to rank 0.
	succeed(t, "mpiexec -n 1 dimer solve --mpi pair --json -q --certificate first.json : -n 2 dimer solve --mpi pair")
	succeed(t, "dimer verify pair first.json")
}

func TestMPISplitsAGraph(t *testing.T) {
	inFolder(t, map[string]string{
		"square": "u,v,cost\n1,2,1\n2,3,2\n3,4,3\n4,1,5\n", "triangles": triangles,
		"bridged": "u,v,weight\n10,20,1\n20,30,1\n10,30,1\n30,40,0\n40,50,1\n50,60,1\n40,60,1\n",
	})
	succeed(t, "dimer generate random --vertices 200 --edges 1500 --max-cost 9 -o random.dimacs")
	logZ := func(out outcome) float64 {
		var r countJSONHead
		if err := json.Unmarshal([]byte(out.stdout), &r); err != nil || !r.Converged {
			t.Fatalf("%+v: %v", out, err)
		}
		return r.LogZ
	}
	for _, input := range []string{"random.dimacs --weighted", "square --temperature 2 --gamma 0"} {
		want := logZ(succeed(t, "dimer count --method bp --json %s", input))
		for ranks := 1; ranks <= 5; ranks++ {
			got := logZ(succeed(t, "mpiexec -n %d dimer count --method bp --json --mpi --split %s", ranks, input))
			if math.Abs(got-want) > 1e-9 {
				t.Errorf("%s on %d ranks: %v, want %v", input, ranks, got, want)
			}
		}
	}
	for file, witness := range map[string]string{
		"triangles": `{"remove":[],"odd_components":[["1","2","3"],["4","5","6"]]}`,
		"bridged":   `{"remove":[],"odd_components":[["10","20","30"],["40","50","60"]]}`,
	} {
		out := succeed(t, "mpiexec -n 3 dimer count --method bp --weighted --json -q --mpi --split %s", file)
		if !strings.Contains(out.stdout, `"count":"0"`) || !strings.Contains(out.stdout, witness) || out.stderr != "" {
			t.Errorf("%s has no perfect matching: %+v", file, out)
		}
	}
}

// A solution is what does not depend on the way to the optimum, if that is unique.
type solution struct {
	Status          string
	Vertices, Edges int
	Cost            json.Number
	Pairs           []struct {
		U, V string
		Cost json.Number
		Line int
	}
}

func TestMPISolvesInShares(t *testing.T) {
	inFolder(t, map[string]string{"triangles": triangles, "named.csv": "u,v,cost\na,b,1.5\nb,c,1\nc,d,2\nd,a,7\n"})
	succeed(t, "dimer generate random --vertices 100 --edges 3000 --max-cost 1000000000 -o dense.dimacs")
	succeed(t, "dimer convert dense.dimacs dense.csv")
	succeed(t, "dimer convert dense.dimacs dense.npy")
	var points, tall strings.Builder
	for i := range 301 {
		fmt.Fprintln(&points, math.Sin(float64(i*i)), math.Cos(float64(i*i*i)))
		for j := range 40 {
			fmt.Fprint(&tall, math.Sin(float64((i+1)*(i+j+1)*(j+1)+i)), " ")
		}
		tall.WriteByte('\n')
	}
	if err := cmp.Or(os.WriteFile("points", []byte(points.String()), 0o600), os.WriteFile("tall", []byte(tall.String()), 0o600)); err != nil {
		t.Fatal(err)
	}
	succeed(t, "dimer convert tall tall.npy --bipartite")
	for i, input := range []string{
		"dense.dimacs", "dense.dimacs --method bp", "dense.csv --pairs 20 --maximize", "dense.npy", "named.csv", "triangles",
		"points --metric euclidean --match maximum", "tall.npy --match maximum", "tall --bipartite --match maximum", "dense.npy --method bp",
	} {
		file, job := strings.Fields(input)[0], fmt.Sprintf("mpiexec -n %d dimer --mpi=true", 2+i%2)
		var want solution
		for step, command := range []string{
			"dimer solve " + input + " --certificate one.json", job + " solve " + input + " --certificate many.json",
			"dimer verify " + file + " many.json", job + " verify " + file + " one.json",
		} {
			var got solution
			out := start(t, "%s --json -q", command)()
			err := json.Unmarshal([]byte(out.stdout), &got)
			if step == 0 {
				want = got
			}
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %.300v, want %.300v", command, out, fmt.Sprint(want))
			}
		}
	}
}

type countJSONHead struct {
	LogZ      float64 `json:"log_z"`
	Converged bool    `json:"converged"`
}

func TestMPIFailsWithOneMessage(t *testing.T) {
	inFolder(t, map[string]string{
		"bad": triangles + "e 1 7\n", "triangles": triangles, "slow": symmetricMatrix(64, ".5"),
		"pair": "p edge 2 1\ne 1 2 7\n", "other": "p edge 2 1\ne 1 2 8\n", "short": "p edge 2 3\ne 1 2\n",
	})
	succeed(t, "dimer solve other --certificate other.json")
	succeed(t, "dimer solve pair --unmatched-cost 2 --certificate priced.json")
	for _, c := range []struct {
		command, message string
		status           int
	}{
		{"count --method bp --split bad -o out", "bad: line 8: ", exitUsage},
		{"count --method bp --split --strict short -o out", "may be cut short", exitUsage},
		{"solve --method bp bad -o out", "bad: line 8: ", exitUsage},
		{"solve --method bp triangles -o no/out", "cannot write no/out", exitUsage},
		{"solve --method bp triangles -q", "dimer: ", exitNo},
		{"solve triangles : -n 1 dimer solve --mpi triangles --maximize", "rank 3 was given other arguments", exitUsage},
		{"verify -q pair other.json", "for a different graph", exitNo},
		{"verify bad priced.json", "bad: line 8: ", exitUsage},
		{"count --wrong triangles", "unknown flag", exitUsage},
		{"count -", "standard input", exitUsage},
		{"count triangles : -n 1 dimer count --mpi absent", "rank 3: cannot read absent", exitUsage},
		{"count triangles : -n 1 dimer count --mpi bad", "not the same file on rank 3", exitUsage},
		{"hafnian slow -q --timeout 300ms -o out", "timed out", exitUnknown},
		{"hafnian slow -q -o out : -n 1 dimer hafnian --mpi slow --timeout 300ms", "timed out after 300ms", exitUnknown},
		{"solve pair -q -o out : -n 1 dimer solve --mpi pair --timeout 1ns", "timed out after 1ns", exitUnknown},
	} {
		out := start(t, "mpiexec -n 3 dimer --mpi=true %s", c.command)()
		if out.status != c.status || !strings.Contains(out.stderr, c.message) || strings.Count(out.stderr, "\n") != 1 {
			t.Errorf("%s: %+v", c.command, out)
		}
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("a failed job left a result")
	}
}

func TestMPIEndsWhenARankDies(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		inFolder(t, map[string]string{"slow": symmetricMatrix(64, ".5"), "rank.sh": "echo $$ >pid\nexec \"$@\"\n"})
		const command = "dimer hafnian -q --mpi --threads 1 slow -o out"
		wait := start(t, "mpiexec -n 1 %s : -n 1 sh rank.sh %[1]s", command)
		pid := 0
		for try := 0; pid == 0 && try < 20; try++ {
			time.Sleep(500 * time.Millisecond)
			text, _ := os.ReadFile("pid")
			pid, _ = strconv.Atoi(strings.TrimSpace(string(text)))
		}
		if pid <= 0 || syscall.Kill(pid, signal) != nil {
			t.Fatalf("rank 1 was not running: %+v", wait())
		}
		out := wait()
		if left, _ := os.ReadDir("."); out.status == 0 || len(left) != 3 {
			t.Errorf("%v: %+v, leaving %v", signal, out, left)
		}
		// Of a rank that is killed outright, it is the launcher that tells.
		want := outcome{stderr: "dimer: rank 1 was interrupted\n", status: exitUnknown}
		if signal == syscall.SIGTERM && out != want {
			t.Errorf("%v: %+v, want %+v", signal, out, want)
		}
	}
}

// A time-out finds the ranks in the middle of their exchanges, at a new place each time.
func TestMPITimesOutCleanly(t *testing.T) {
	inFolder(t, nil)
	succeed(t, "dimer generate grid --shape 300x300 -o grid.dimacs")
	succeed(t, "dimer generate delaunay --vertices 100000 -o delaunay.dimacs")
	const counting, solving = "count --method bp --json grid.dimacs", "solve --method bp delaunay.dimacs -o out --certificate proof"
	for milliseconds, command := range map[int]string{5: counting, 40: counting, 100: solving, 400: counting} {
		out := start(t, "mpiexec -n 3 dimer %s --mpi -q --timeout %dms", command, milliseconds)()
		if want := (outcome{stderr: fmt.Sprintf("dimer: timed out after %dms\n", milliseconds), status: exitUnknown}); out != want {
			t.Errorf("%+v, want %+v", out, want)
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 2 {
		t.Errorf("the jobs left %v", left)
	}
}
