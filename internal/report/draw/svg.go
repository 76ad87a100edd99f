package draw

import (
	"bufio"
	"context"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"strings"
)

// WriteSVG writes the sheet as SVG, in which all words stay text.
func (s *Sheet) WriteSVG(ctx context.Context, out io.Writer) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f"`, s.width, s.height)
	fmt.Fprintf(w, ` font-family="Liberation Sans, Arial, Helvetica, sans-serif" stroke-linecap="round">
<title>%s</title>
<rect width="100%%" height="100%%" fill="#ffffff"/>
`, escape(s.title))
	for _, st := range s.strokes {
		if err := ctx.Err(); err != nil {
			return err
		}
		fmt.Fprintf(w, `<path fill="none"%s d="`, st.attributes())
		for _, l := range st.lines {
			fmt.Fprintf(w, "M%.1f %.1fL%.1f %.1f", l[0][0], l[0][1], l[1][0], l[1][1])
		}
		w.WriteString("\"/>\n")
	}
	for _, d := range s.dots {
		if err := ctx.Err(); err != nil {
			return err
		}
		fmt.Fprintf(w, `<circle cx="%.1f" cy="%.1f" r="%.3g" fill="%s"%s/>`+"\n", d.at[0], d.at[1], d.radius, hex(d.fill), d.rim.attributes())
	}
	anchors := [...]string{"start", "middle", "end"}
	for _, t := range s.words {
		fmt.Fprintf(w, `<text x="%.1f" y="%.1f" font-size="%.3g" text-anchor="%s" fill="%s">%s`,
			t.at[0], t.at[1]+baselineDrop*t.size, t.size, anchors[int(2*t.align)], hex(t.ink), escape(t.text))
		if t.whole != "" {
			fmt.Fprintf(w, "<title>%s</title>", escape(t.whole))
		}
		w.WriteString("</text>\n")
	}
	w.WriteString("</svg>\n")
	return w.Flush()
}

func (p pen) attributes() string {
	if p.width == 0 {
		return ""
	}
	text := fmt.Sprintf(` stroke="%s" stroke-width="%.3g"`, hex(p.ink), p.width)
	if on, off := p.dashes(); p.dashed {
		text += fmt.Sprintf(` stroke-dasharray="%.3g %.3g"`, on, off)
	}
	return text
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// escape makes any bytes valid XML text: what XML forbids becomes U+FFFD.
func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // A Builder does not fail.
	return b.String()
}
