package read

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/dimer-go/dimer/internal/read/attributed"
	"github.com/dimer-go/dimer/internal/read/build"
	"github.com/dimer-go/dimer/internal/read/emit"
	"github.com/dimer-go/dimer/internal/read/graph6"
	"github.com/dimer-go/dimer/internal/read/lists"
	"github.com/dimer-go/dimer/internal/read/market"
	"github.com/dimer-go/dimer/internal/read/meaning"
	"github.com/dimer-go/dimer/internal/read/spreadsheet"
	"github.com/dimer-go/dimer/internal/read/tsplib"
)

// A codec reads and writes one format.
type codec struct {
	format     build.Format
	extensions string
	read       func(*build.Parser) error
	write      func(*emit.Writer) error
}

var codecs = []codec{
	{build.DIMACS, ".dimacs .dmx .col .gr .asn", lists.ReadDIMACS, lists.WriteDIMACS},
	{build.BlossomV, ".blossom5 .b5", lists.ReadBlossomV, lists.WriteBlossomV},
	{build.TSPLIB, ".tsp .tsplib", tsplib.Read, tsplib.Write},
	{build.EdgeList, ".csv .tsv .xlsx .edges .edgelist", meaning.Read, writeEdgeList},
	{build.DenseMatrix, ".npy", meaning.Read, spreadsheet.WriteMatrix},
	{build.Points, "", meaning.Read, spreadsheet.WritePoints},
	{build.MatrixMarket, ".mtx", market.Read, market.Write},
	{build.Assignment, "", lists.ReadAssignment, lists.WriteAssignment},
	{build.Graph6, ".g6 .s6 .graph6 .sparse6", graph6.Read, graph6.Write},
	{build.GraphML, ".graphml .xml", attributed.ReadGraphML, attributed.WriteGraphML},
	{build.JSON, ".json", attributed.ReadNodeLink, attributed.WriteNodeLink},
	{build.GML, ".gml", attributed.ReadGML, attributed.WriteGML},
}

func writeEdgeList(w *emit.Writer) error {
	if w.Ext == ".edgelist" {
		return attributed.WriteEdgeList(w)
	}
	return spreadsheet.WriteEdgeList(w)
}

// FormatNames lists the formats.
func FormatNames() (names []string) {
	for _, c := range codecs {
		names = append(names, string(c.format))
	}
	return names
}

// codecOf returns the codec of a format, or nil.
func codecOf(format build.Format) *codec {
	if i := slices.IndexFunc(codecs, func(c codec) bool { return c.format == format }); i >= 0 {
		return &codecs[i]
	}
	return nil
}

// formatOf returns the format that an extension stands for, or "".
func formatOf(ext string) build.Format {
	for _, c := range codecs {
		if slices.Contains(strings.Fields(c.extensions), ext) {
			return c.format
		}
	}
	return ""
}

// extensions returns the extension of a name, and that of its compression.
func extensions(name string) (ext, packing string) {
	name = strings.ToLower(name)
	ext = filepath.Ext(name)
	if ext == ".gz" || ext == ".zst" || ext == ".bz2" {
		return filepath.Ext(strings.TrimSuffix(name, ext)), ext
	}
	return ext, ""
}
