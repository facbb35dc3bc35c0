package layout

func followDrawing(networks []*network) bool { return false }
