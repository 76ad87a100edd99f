//go:build !purego

package vec

// detect asks the processor what it has, and the system which registers it saves.
func detect() level {
	const hasXSave, hasAVX2, hasAVX512, savesY, savesZ = 1 << 27, 1 << 5, 1 << 16, 0x06, 0xe6
	leaves, _, _ := cpuid(0)
	if _, _, features := cpuid(1); leaves < 7 || features&hasXSave == 0 {
		return portable
	}
	switch _, features, _ := cpuid(7); {
	case features&hasAVX512 != 0 && savedState()&savesZ == savesZ:
		return avx512
	case features&hasAVX2 != 0 && savedState()&savesY == savesY:
		return avx2
	}
	return portable
}

func cpuid(leaf uint32) (a, b, c uint32)

func savedState() uint32

//go:noescape
func addAVX2(sums, costs, prices *float64, n int, sign, floor float64, least *[Lanes]float64)

//go:noescape
func belowAVX2(found *int32, values *float64, n int, bar float64) int

//go:noescape
func roundAVX2(out, values *float64, n int, scale, limit float64)

//go:noescape
func multiplesAVX2(values *float64, n int, scale float64) bool

//go:noescape
func extentAVX2(values *float64, n int, parts *[3][4]float64) bool

//go:noescape
func costsAVX2(out, x, coords *float64, tiles int, r *rule)

//go:noescape
func costsAVX512(out, x, coords *float64, tiles int, r *rule)

//go:noescape
func pointsAVX2(p *Probe, panel *float64, prices *Group) uint32

//go:noescape
func boxesAVX2(p *Probe, bounds *Group, low, high *float64, lowest *Group) uint32

//go:noescape
func planesAVX2(p *Probe, bounds *Group, low, high, planes *float64) uint32

//go:noescape
func blankAVX2(out, values, keys *float64, n int, low, high float64)
