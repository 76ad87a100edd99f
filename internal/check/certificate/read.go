package certificate

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/dimer-go/dimer/internal/check"
	"github.com/dimer-go/dimer/internal/model/decimal"
	"github.com/dimer-go/dimer/internal/model/dual"
	"github.com/dimer-go/dimer/internal/model/fault"
	"github.com/dimer-go/dimer/internal/model/instance"
)

const (
	// spareText is the room for all strings but the names of the vertices. It holds
	// more flags than any system passes to a command.
	spareText = 16 << 20
	// longestEscape is the length of \u0000, the most that JSON makes of a byte.
	longestEscape = 6
	// totalPlaces leaves room for a sum of costs, and for costs that are sums themselves.
	totalPlaces = 2 * decimal.MaxPlaces
)

// errEnough ends a reading that has what it came for.
var errEnough = errors.New("enough has been read")

// A reader fills a file from a stream.
type reader struct {
	*scanner
	file
	// most is the greatest number of vertices that the file can be for.
	most int
	// nameRoom is the room for their names.
	nameRoom int64
	// headOnly asks for no more than the format, the version and the input.
	headOnly bool

	seen  map[string]bool // the members so far, unless null
	stray string          // the first key that no certificate has, quoted
	key   string          // of the member being read
}

func newReader(ctx context.Context, r io.Reader) *reader {
	rd := &reader{scanner: newScanner(ctx, r), most: instance.MaxVertices, nameRoom: math.MaxInt64, seen: map[string]bool{}}
	rd.room = spareText
	return rd
}

// Read reads what Write wrote, in this release or an earlier one. It checks only the
// form of the file. If in is not nil, it keeps no more than a proof for in can need.
func Read(ctx context.Context, r io.Reader, in *instance.Instance) (c Certificate, input map[string]string, err error) {
	rd := newReader(ctx, r)
	if in != nil {
		rd.most, rd.nameRoom = in.N, spareText
		for v := range in.N {
			rd.nameRoom += int64(textOverhead + longestEscape*len(in.Name(v)))
		}
	}
	if err := rd.read(); err != nil {
		return c, nil, err
	}
	f := rd.file
	f.later = f.version > 1
	c = Certificate{Cost: f.cost.Decimal, subject: &f.subject, Proof: dual.Proof{
		Problem:    dual.Problem{Match: dual.Match(slices.Index(matchNames[:], f.match)), Pairs: f.pairs, Maximize: f.maximize},
		Infeasible: f.status == infeasible, Mate: f.mate, Barrier: f.barrier,
	}}
	for _, l := range f.layers {
		c.Proof.Layers = append(c.Proof.Layers, dual.Layer(l))
	}
	f.goal.addTo(&c.Proof)
	return c, f.input, nil
}

// ReadInput reads a certificate only as far as its record of how the graph was read.
// It also reports whether the version is later than the first.
func ReadInput(ctx context.Context, r io.Reader) (input map[string]string, later bool, err error) {
	rd := newReader(ctx, r)
	rd.headOnly = true
	err = rd.read()
	return rd.input, rd.version > 1, err
}

// head counts the members that come first in [file.members]: format, version and input.
const head = 3

func (r *reader) read() error {
	r.object(r.member)
	r.end()
	switch {
	case r.source.err != nil:
		return r.source.err
	case errors.Is(r.err, errEnough):
	case errors.Is(r.err, fault.ErrRejected):
		return r.err
	case r.err != nil && r.key != "":
		return fault.Invalid("the certificate's %.40q is malformed: after byte %d: %v", r.key, r.offset, r.err)
	case r.err != nil:
		return fault.Invalid("this is no certificate: after byte %d: %v", r.offset, r.err)
	}
	return r.checkMembers()
}

// member reads the value of a key. An unknown one is only noted, since the file may
// yet turn out to be of a later version.
func (r *reader) member(key string) {
	r.key = key
	members := r.members()
	switch i := slices.IndexFunc(members, func(m member) bool { return m.key == key }); {
	case i < 0:
		r.skip(0)
		if r.stray == "" {
			r.stray = strconv.Quote(key)
		}
	case r.headOnly && i >= head:
		r.skip(0)
	case r.peek() == 'n':
		r.literal()
		r.seen[key] = false
	default:
		r.value(members[i])
		r.seen[key] = true
	}
	if r.err == nil {
		r.key = ""
	}
	if r.seen["format"] && r.seen["version"] && (r.version > formatVersion || r.headOnly && r.seen["input"]) {
		r.fail(errEnough)
	}
}

func (r *reader) value(m member) {
	switch to := m.value.(type) {
	case extension:
		to.read(r)
	case *string:
		*to = r.text()
	case *int:
		*to = int(r.integer(strconv.IntSize))
	case *bool:
		word := string(r.word())
		*to = word == "true"
		if !*to && word != "false" {
			r.failf("true or false should come next")
		}
	case *number:
		total, err := decimal.ParseWithin(r.literal(), totalPlaces)
		to.Decimal = total
		if err != nil {
			r.failf("it is no number within %d places of the point", totalPlaces)
		}
	case *map[string]string:
		*to = map[string]string{}
		r.object(func(name string) { (*to)[name] = r.text() })
	case *[]string:
		*to = r.names()
	case *[]int32:
		*to = integers[int32](r, m.key, 32)
	case *[]layerFile:
		r.sequence('[', ']', func() {
			if len(*to) == check.MaxLayers {
				r.fail(fault.Rejected("it has more than %d layers", check.MaxLayers))
			}
			*to = append(*to, r.layer())
		})
	}
}

// longest bounds a list. No proof needs more entries than vertices; the rest lets a
// list that is merely wrong get its own message from the checker.
func (r *reader) longest() int { return 2*r.most + 16 }

func (r *reader) names() []string {
	names, spare := []string{}, r.room
	r.room = r.nameRoom
	r.sequence('[', ']', func() {
		if len(names) == r.longest() {
			r.fail(fault.Rejected("it is for a different graph: it names more than %d vertices, and this one has %d", len(names), r.most))
		}
		names = append(names, r.text())
	})
	r.room, r.most = spare, min(r.most, len(names))
	return names
}

func integers[T int32 | int64](r *reader, key string, bits int) (list []T) {
	r.sequence('[', ']', func() {
		if len(list) == r.longest() {
			r.fail(fault.Rejected("its %q is far too long for %d vertices", key, r.most))
		}
		list = append(list, T(r.integer(bits)))
	})
	return list
}

func (r *reader) layer() (l layerFile) {
	r.object(func(key string) {
		switch key {
		case "shift":
			l.Shift = int(r.integer(strconv.IntSize))
		case "y":
			l.Y = integers[int64](r, key, 64)
		case "in":
			l.In = integers[int32](r, key, 32)
		case "z":
			l.Z = integers[int64](r, key, 64)
		case "parent":
			l.Parent = integers[int32](r, key, 32)
		default:
			r.failf("%.40q does not belong in a layer", key)
		}
	})
	return l
}

// checkMembers checks that the right members were read, and those that take only some values.
func (r *reader) checkMembers() error {
	if r.format != formatName {
		return fault.Invalid("this is no certificate: its \"format\" is not %q", formatName)
	}
	for i, m := range r.members() {
		switch _, given := r.seen[m.key]; {
		case r.headOnly && i == head:
			return nil
		case m.present && !r.seen[m.key]:
			return fault.Invalid("the certificate lacks %q", m.key)
		case !m.present && given:
			return fault.Invalid("%q does not belong in this certificate", m.key)
		case m.key == "version" && r.version > formatVersion:
			return fault.Invalid("the certificate has version %d, and this release reads up to version %d: use a later release of dimer", r.version, formatVersion)
		case m.key == "version" && r.version < 1:
			return fault.Invalid("the certificate's %q cannot be %d", m.key, r.version)
		case m.key == "match" && !slices.Contains(matchNames[:], r.match):
			return fault.Invalid("the certificate's %q cannot be %.40q", m.key, r.match)
		case m.key == "status" && r.status != optimal && r.status != infeasible:
			return fault.Invalid("the certificate's %q cannot be %.40q", m.key, r.status)
		}
	}
	if r.stray != "" {
		return fault.Invalid("%.42s does not belong in this certificate", r.stray)
	}
	return nil
}
