package draw

import (
	"context"
	"io"
	"strings"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
)

// pixelsPerUnit keeps a PNG sharp on dense screens.
const pixelsPerUnit = 2

// WritePNG writes the sheet as PNG.
func (s *Sheet) WritePNG(ctx context.Context, out io.Writer) error {
	const k = pixelsPerUnit
	c := gg.NewContext(int(k*s.width), int(k*s.height))
	c.SetColor(white)
	c.Clear()
	for _, st := range s.strokes {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, l := range st.lines {
			c.DrawLine(k*l[0][0], k*l[0][1], k*l[1][0], k*l[1][1])
		}
		c.SetDash()
		if on, off := st.dashes(); st.dashed {
			c.SetDash(k*on, k*off)
		}
		c.SetColor(st.ink)
		c.SetLineWidth(k * st.width)
		c.Stroke()
	}
	for _, d := range s.dots {
		if err := ctx.Err(); err != nil {
			return err
		}
		if d.rim.width > 0 {
			c.DrawCircle(k*d.at[0], k*d.at[1], k*(d.radius+d.rim.width/2))
			c.SetColor(d.rim.ink)
			c.Fill()
		}
		c.DrawCircle(k*d.at[0], k*d.at[1], k*(d.radius-d.rim.width/2))
		c.SetColor(d.fill)
		c.Fill()
	}
	if err := s.paintWords(c); err != nil {
		return err
	}
	return c.EncodePNG(out)
}

func (s *Sheet) paintWords(c *gg.Context) error {
	const k = pixelsPerUnit
	faces := map[float64]font.Face{}
	for _, t := range s.words {
		if faces[t.size] == nil {
			face, err := opentype.NewFace(typeface(), &opentype.FaceOptions{Size: k * t.size, DPI: 72})
			if err != nil {
				return err
			}
			faces[t.size] = face
		}
		c.SetFontFace(faces[t.size])
		c.SetColor(t.ink)
		c.DrawStringAnchored(strings.Map(orBox, t.text), k*t.at[0], k*(t.at[1]+baselineDrop*t.size), t.align, 0)
	}
	return nil
}
