package station_test

import (
	"fmt"
	"strings"
)

// planPro writes objects as PlanPro XML. An object is a line: its kind, its id, and any of
//
//	Group/Field=value    #name    @edge:position:direction    ~edge:from:to
//
// except that a line "edge ID LENGTH NODE:JOINT NODE:JOINT" is a TOP_Kante.
func planPro(objects string) string {
	var xml strings.Builder
	xml.WriteString(`<?xml version="1.0" encoding="UTF-8"?>
<pp:PlanPro_Schnittstelle xmlns:pp="http://www.plan-pro.org/modell/PlanPro/1.10.0.1"><LST_Planung><Fachdaten><Ausgabe_Fachdaten>
<LST_Zustand_Start><Container><TOP_Kante/></Container></LST_Zustand_Start><LST_Zustand_Ziel><Container>
`)
	for line := range strings.Lines(objects) {
		words := strings.Fields(line)
		if len(words) == 5 && words[0] == "edge" {
			a, b := strings.Split(words[3]+":", ":"), strings.Split(words[4]+":", ":")
			words = []string{"TOP_Kante", words[1], "ID_TOP_Knoten_A=" + a[0], "ID_TOP_Knoten_B=" + b[0],
				"TOP_Anschluss_A=" + a[1], "TOP_Anschluss_B=" + b[1], "TOP_Kante_Allg/TOP_Laenge=" + words[2]}
		}
		if len(words) < 2 {
			continue
		}
		fields := planProField("Identitaet=" + words[1])
		for _, word := range words[2:] {
			fields += planProField(word)
		}
		fmt.Fprintf(&xml, "<%s>%s</%[1]s>\n", words[0], fields)
	}
	xml.WriteString("</Container></LST_Zustand_Ziel></Ausgabe_Fachdaten></Fachdaten></LST_Planung></pp:PlanPro_Schnittstelle>\n")
	return xml.String()
}

func planProField(word string) string {
	wrap := func(name, content string) string { return "<" + name + ">" + content + "</" + name + ">" }
	parts := strings.Split(word[1:]+"::", ":")
	located := func(group, second, third string) string {
		return wrap(group, planProField("ID_TOP_Kante="+parts[0])+planProField(second+"="+parts[1])+planProField(third+"="+parts[2]))
	}
	switch word[0] {
	case '#':
		return planProField("Bezeichnung/Bezeichnung_Tabelle=" + word[1:])
	case '@':
		return located("Punkt_Objekt_TOP_Kante", "Abstand", "Wirkrichtung")
	case '~':
		return located("Bereich_Objekt_Teilbereich", "Begrenzung_A", "Begrenzung_B")
	}
	path, value, _ := strings.Cut(word, "=")
	content, names := wrap("Wert", value), strings.Split(path, "/")
	for i := range names {
		content = wrap(names[len(names)-1-i], content)
	}
	return content
}

// passingLoop is invented. Edge e3 runs from east to west.
//
//	             <P1   G1    N1>
//	Süd   A>   W1 -------------- W2   G4   X> |
//	             \ Gs <P2 G2 N2> /
const passingLoop = `
edge e1 1000 west:Ende n1:Spitze
edge e2 600 n1:Links n2:Rechts
edge e3 600 n2:Links n1:Rechts
edge e4 300 n2:Spitze east:Ende
Gleis_Abschluss stop @e4:296:in
Gleis_Art line ~e1:0:800 Gleisart=Streckengleis
Bahnsteig_Kante platform ~e2:200:400
W_Kr_Gsp_Element w1 #W1
W_Kr_Gsp_Element w2 #W2 Weiche_Element/GZ_Freimeldung_R/ID_Element=g1
W_Kr_Gsp_Element gs #Gs Gleissperre_Element=
W_Kr_Gsp_Komponente k1 ID_W_Kr_Gsp_Element=w1 @e2:0 @e3:600 Zungenpaar/Herzstueck_Antriebe=1
W_Kr_Gsp_Komponente k2 ID_W_Kr_Gsp_Element=w2 @e2:600 @e3:0 Zungenpaar=
W_Kr_Gsp_Komponente k3 ID_W_Kr_Gsp_Element=gs @e3:550:in Entgleisungsschuh=
Signal a #A @e1:800:in Signal_Art=Mehrabschnittssignal
Signal va #Va @e1:100:in Signal_Art=Vorsignal
Signal n1 #N1 @e2:500:in Signal_Art=Hauptsignal
Signal n2 #N2 @e3:100:gegen Signal_Art=Hauptsperrsignal
Signal p1 #P1 @e2:100.2:gegen Signal_Art=Hauptsignal
Signal p2 #P2 @e3:500:in Signal_Art=Sperrsignal
Signal x #X @e4:296:in Signal_Fiktiv=
Signal mark @e2:560:in Signal_Real=
Gleis_Abschnitt gs #Süd ~e1:0:810
Gleis_Abschnitt gw1 #W1 ~e1:810:1000 ~e2:0:100 ~e3:500:600
Gleis_Abschnitt g1 #G1 ~e2:100:500
Gleis_Abschnitt g2 #G2 ~e3:100:500
Gleis_Abschnitt g3 #G3 ~e2:500:551
Gleis_Abschnitt gw2 #W2 ~e2:550:600 ~e3:0:100 ~e4:0:20
Gleis_Abschnitt g4 #G4 ~e4:20:300
FMA_Anlage fs ID_Gleis_Abschnitt=gs
FMA_Anlage fw1 ID_Gleis_Abschnitt=gw1
FMA_Anlage f1 ID_Gleis_Abschnitt=g1
FMA_Anlage f2 ID_Gleis_Abschnitt=g2
FMA_Anlage f3 ID_Gleis_Abschnitt=g3
FMA_Anlage fw2 ID_Gleis_Abschnitt=gw2
FMA_Anlage f4 ID_Gleis_Abschnitt=g4
Markanter_Punkt m ID_Markante_Stelle=mark
Fstr_Fahrweg a-n1 ID_Start=A ID_Ziel=n1 ~e1:800:1000 ~e2:0:500
Fstr_Fahrweg a-n2 ID_Start=a ID_Ziel=n2 ~e1:800:1000 ~e3:100:600
Fstr_Fahrweg n2-x ID_Start=n2 ID_Ziel=x ~e3:0:100 ~e4:0:296
Fstr_Fahrweg short ID_Start=n1 ID_Ziel=m ~e2:500:560
Fstr_Fahrweg long ID_Start=n1 ~e2:500:600 ~e4:0:100
Fstr_DWeg d1 ID_Fstr_Fahrweg=long Bezeichnung_Fstr_DWeg=D1 Aufloesung_Verzoegerung=45
Fstr_DWeg d2 ID_Fstr_Fahrweg=short Bezeichnung_Fstr_DWeg=D2 ID_FMA_Anlage_Freimeldung=f3
Fstr_DWeg_W_Kr dw ID_Fstr_DWeg=d1 ID_W_Kr_Gsp_Element=w2 Element_Verschluss=true
Fstr_Zug_Rangier r1 ID_Fstr_Fahrweg=a-n1 Fstr_Zug_Art=ZR ID_Fstr_DWeg=d2 DWeg_Vorzug=false
Fstr_Zug_Rangier r2 ID_Fstr_Fahrweg=a-n1 Fstr_Zug_Art=ZR ID_Fstr_DWeg=d1 DWeg_Vorzug=true
Fstr_Zug_Rangier r3 ID_Fstr_Fahrweg=a-n2 Fstr_Art=ZR Fstr_Bedienstring=A2
Fstr_Zug_Rangier r4 ID_Fstr_Fahrweg=n2-x Fstr_Rangier/Fstr_Rangier_Art=RR
Fla_Schutz s1 ID_Anforderer_Element=w1 Fahrt_Ueber=links ID_Fla_W_Gsp_Element=gs
Fla_Schutz s2 ID_Anforderer_Element=w1 Fahrt_Ueber=rechts ID_Fla_Signal=p1
Fla_Schutz s3 ID_Anforderer_Element=w2 Fahrt_Ueber=rechts ID_Fla_Signal=n2
`

// fourSignals face a junction from the west, and away from it to the east.
const fourSignals = `
Signal a #A @nw:50:in Signal_Art=Hauptsignal
Signal b #B @sw:50:in Signal_Art=Hauptsignal
Signal c #C @ne:50:in Signal_Art=Hauptsignal
Signal d #D @se:50:in Signal_Art=Hauptsignal
`

const doubleSlip = fourSignals + `
edge nw 100 a:Ende 1:Spitze
edge sw 100 b:Ende 2:Spitze
edge ne 100 3:Spitze c:Ende
edge se 100 4:Spitze d:Ende
edge e13 30 1:Links 3:Rechts
edge e14 30 1:Rechts 4:Rechts
edge e23 30 2:Links 3:Links
edge e24 30 2:Rechts 4:Links
W_Kr_Anlage slip W_Kr_Art=DKW
W_Kr_Gsp_Element ab #1AB ID_W_Kr_Anlage=slip
W_Kr_Gsp_Element cd #1CD ID_W_Kr_Anlage=slip
W_Kr_Gsp_Komponente k1 ID_W_Kr_Gsp_Element=ab @e13:0 @e14:0
W_Kr_Gsp_Komponente k2 ID_W_Kr_Gsp_Element=ab @e23:0 @e24:0
W_Kr_Gsp_Komponente k3 ID_W_Kr_Gsp_Element=cd @e13:30 @e23:30
W_Kr_Gsp_Komponente k4 ID_W_Kr_Gsp_Element=cd @e14:30 @e24:30
`

const singleSlip = `
edge nw 100 a:Ende 1:Spitze
edge sw 100 b:Ende 3:Links
edge ne 100 3:Spitze c:Ende
edge se 100 1:Rechts d:Ende
edge curve 30 1:Links 3:Rechts
W_Kr_Anlage slip W_Kr_Art=EKW
W_Kr_Gsp_Element ab #1AB ID_W_Kr_Anlage=slip
W_Kr_Gsp_Element cd #1CD ID_W_Kr_Anlage=slip
W_Kr_Gsp_Komponente k1 ID_W_Kr_Gsp_Element=ab @curve:0 @se:0
W_Kr_Gsp_Komponente k3 ID_W_Kr_Gsp_Element=cd @curve:30 @sw:100
` + fourSignals

const diamond = `
edge one 200 a:Ende d:Ende
edge two 200 c:Ende b:Ende
Signal a #A @one:50:in Signal_Art=Hauptsignal
Signal d #D @one:150:in Signal_Art=Hauptsignal
Signal b #B @two:150:gegen Signal_Art=Hauptsignal
Signal c #C @two:50:gegen Signal_Art=Hauptsignal
W_Kr_Anlage x W_Kr_Art=Kr
W_Kr_Gsp_Element xa #7A ID_W_Kr_Anlage=x
W_Kr_Gsp_Element xb #7B ID_W_Kr_Anlage=x
W_Kr_Gsp_Komponente k1 ID_W_Kr_Gsp_Element=xa @one:100:in @two:100:gegen Kreuzung=
W_Kr_Gsp_Komponente k2 ID_W_Kr_Gsp_Element=xb @one:100:gegen @two:100:in Kreuzung=
`
