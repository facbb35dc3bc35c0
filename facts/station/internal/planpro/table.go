package planpro

import (
	"github.com/tappet-rail/tappet/facts/station/internal/draft"
	"github.com/tappet-rail/tappet/facts/station/internal/xmltree"
)

// Table has the objects and fields that the reader knows. Any other is named in a note.
var Table = xmltree.Table{
	Value: "Wert",
	Everywhere: xmltree.Fields{
		Read: `Identitaet Punkt_Objekt_TOP_Kante Bereich_Objekt_Teilbereich ID_TOP_Kante Abstand Wirkrichtung Seitlicher_Abstand Begrenzung_A Begrenzung_B`,
		// Names, remarks, mileage, wiring and drawings.
		Harmless: `Bezeichnung Basis_Objekt_Allg Objektreferenzen ID_Bearbeitungsvermerk ID_Anhang* ID_Oertlichkeit* Punkt_Objekt_Strecke
			Seitliche_Lage Richtungsbezug ID_Stellelement ID_Regelzeichnung ID_Unterbringung type nil`,
	},
	Objects: map[string]xmltree.Fields{
		"TOP_Kante":       {Read: `ID_TOP_Knoten_A ID_TOP_Knoten_B TOP_Anschluss_A TOP_Anschluss_B TOP_Laenge`},
		"Gleis_Art":       {Read: `Gleisart`},
		"Gleis_Abschluss": {Read: `Gleis_Abschluss_Art`},
		"Markanter_Punkt": {Read: `ID_Markante_Stelle`},
		"Gleis_Abschnitt": {},
		"FMA_Anlage": {
			Read:     `ID_Gleis_Abschnitt FMA_Kaskade_Bezeichnung FMA_Laenge`,
			Harmless: `FMA_Art FMA_Typ FMA_Isolierung FMA_Hilffreimeldung FMA_Laenge_* FMA_Kaskade_Einzelauswertung FMA_Anlage_Uebertragung_FMinfo Bettungswiderstand ID_Gleisfreimelde_Innenanlage`,
		},
		"FMA_Komponente": {Harmless: `FMA_Komponente_* ID_Bezugspunkt ID_FMAgrenze`},
		"W_Kr_Anlage":    {Read: `W_Kr_Art`, Harmless: `W_Kr_Grundform Isolierfall ID_Signal`},
		"W_Kr_Gsp_Element": {
			Read:     `ID_W_Kr_Anlage W_Kr_Gsp_Stellart Weiche_Betriebsart Gleissperre_Betriebsart GZ_Freimeldung_L GZ_Freimeldung_R ID_Element Element_Lage`,
			Harmless: `Auffahrortung ID_Signal ID_Grenzzeichen ID_Gleissperrensignal Vorzugslage_Automatik Weiche_Vorzugslage Gleissperre_Vorzugslage`,
		},
		"W_Kr_Gsp_Komponente": {
			Read:     `ID_W_Kr_Gsp_Element Geschwindigkeit_L Geschwindigkeit_R Herzstueck_Antriebe Elektrischer_Antrieb_Anzahl`,
			Harmless: `Elektrischer_Antrieb_Lage Kreuzungsgleis Kr_KrW_Seitenzuordnung Stammgleis Weichensignal Zungenpruefkontakt_Anzahl Auswurfrichtung Schutzschiene Gleissperrensignal Austausch_Antriebe`,
		},
		"Signal": {
			Read: `Signal_Art Durchfahrt ID_ZgFahrt_Gleichzeitig_Verbot ID_RaFahrt_Gleichzeitig_Verbot`,
			// How it is built, and what only allows more than Tappet does.
			Harmless: `Signal_Befestigungsart Signal_Funktion Fiktives_Signal_Funktion Signalsicht_* Richtpunkt* Streuscheibe_* Signalsystem Dunkelschaltung
				Geltungsbereich Tunnelsignal Sonstige_Zulaessige_Anordnung Funktion_Ohne_Signal Gegengleis Auto_Einstellung Besetzte_Ausfahrt DA_Manuell
				Rangierstrasse_Restaufloesung`,
		},
		"Fstr_Fahrweg": {Read: `ID_Start ID_Ziel Fstr_V_Hg`, Harmless: `Start_Signal_Charakter`},
		"Fstr_Zug_Rangier": {
			Read: `ID_Fstr_Fahrweg Fstr_Art Fstr_Zug_Art Fstr_Rangier_Art Fstr_Mittel_Art Fstr_Bedienstring Fstr_V ID_Fstr_DWeg DWeg_Vorzug
				ID_Fstr_Ausschluss_Besonders ID_BUE_Einschaltung Rangier_Gegenfahrtausschluss ID_FMA_Anlage_Rangier_Frei`,
			Harmless: `Fstr_Reihenfolge Automatische_Einstellung F_Bedienung=false Fstr_Vsigabstand_Verkuerzt=false Fstr_Mittel_V_Aufwertung=false`,
		},
		"Fstr_Umfahrpunkt":   {Read: `ID_Fstr_Fahrweg ID_Umfahrpunkt`},
		"Fstr_Abhaengigkeit": {Read: `ID_Fstr_Fahrweg ID_Schluesselsperre ID_Bedien_Anzeige_Element`, Harmless: `Aufloesung_Ssp_*`},
		"Fstr_DWeg": {
			Read:     `ID_Fstr_Fahrweg ID_FMA_Anlage_Freimeldung Aufloesung_Verzoegerung DWeg_V Bezeichnung_Fstr_DWeg`,
			Harmless: `Laenge_Soll Massgebende_Neigung DWeg_Reihenfolge ID_PZB_Gefahrpunkt ID_FMA_Anlage_Zielgleis DWeg_V_Aufwertung_Verzicht=false`,
		},
		"Fstr_DWeg_W_Kr":             {Read: `ID_Fstr_DWeg ID_W_Kr_Gsp_Element Element_Verschluss`},
		"Fstr_Rangier_Fla_Zuordnung": {Read: `ID_Fla_Schutz ID_Fstr_Rangier`},
		"Fla_Schutz": {
			Read:     `ID_Anforderer_Element Fahrt_Ueber ID_Fla_Signal Fla_Signal_Zielsperrung ID_Fla_W_Gsp_Element Fla_W_Lage ID_Fla_Weitergabe_L ID_Fla_Weitergabe_R`,
			Harmless: `Fla_Verzicht EKW_Kr_Anteil`,
		},
		"Fla_Zwieschutz":          {Read: `ID_W_Element Zwieschutz_Art Massnahme_L Massnahme_R ID_Fla_Schutz_L ID_Fla_Schutz_R`, Harmless: `Nachlaufverhinderung`},
		"Fla_Freimelde_Zuordnung": {Read: `ID_Fla_Schutz ID_FMA_Anlage Fla_Raum_Freimeldung`},
		"BUE_Anlage": {
			Read:     `BUE_Sicherungsart`,
			Harmless: `BUE_Bauart BUE_Buestra BUE_Mit_GFR BUE_Strasse BUE_Technik BUE_Anlage_Fuss_Rad ID_BUE_Schnittstelle`,
		},
		"BUE_Gleisbezogener_Gefahrraum":  {Read: `ID_BUE_Anlage`, Harmless: `Gleis_Am_Bue Ersatzstecker_Gleisbezogen`},
		"BUE_Einschaltung":               {Read: `BUE_Funktionsueberwachung`, Harmless: `Einschaltverz_* Signalverz_* Kurzzugschaltung Teilvorgabezeit Haltezeit`},
		"BUE_Einschaltung_Zuordnung":     {Read: `ID_BUE_Einschaltung ID_BUE_Gleisbez_Gefahrraum`},
		"BUE_Deckendes_Signal_Zuordnung": {Read: `ID_BUE_Einschaltung ID_Signal`, Harmless: `Sicherheitsabstand`},
		"Block_Anlage":                   {Read: `ID_Block_Element_A ID_Block_Element_B`, Harmless: `Schaltung Schutzuebertrager ID_Gleis_Bezeichnung`},
		"Block_Element": {
			Read: `ID_Signal Erlaubnis_Staendig_Vorhanden`,
			// How the block works within. Tappet relies on what it reports.
			Harmless: `Block_Bauform Rueckblockwecker Vorblockwecker Auto_Erlaubnis* Erlaubnisabgabespeicherung Erlaubnisholen ID_Block_Strecke ID_Raeumungspruefung ID_Zugschlussmeldung`,
		},
		"Schluesselsperre": {Harmless: `Bedienung_Art`},
		"Schloss": {
			Read:     `ID_Schluessel Schluessel_In_Grdst_Eingeschl ID_Schluesselsperre ID_Schlosskombination ID_W_Kr_Element ID_Gsp_Element W_Lage Gsp_Lage`,
			Harmless: `Schloss_Art Verschluss_* W_Anbaulage Technisch_Berechtigter Hauptschloss`,
		},
	},
}

// harmlessObjects are geometry, buildings, cables, desks, and what only describes an object that is read.
const harmlessObjects = `GEO_* TOP_Knoten Strecke* Oertlichkeit Hoehen* Ueberhoehung* Trasse_* Kabel* Anhang Bearbeitungsvermerk Proxy_Objekt Regelzeichnung*
	Bahnsteig_* Gleis_Bezeichnung Gleis_Fahrbahn Gleis_Lichtraum Gleis_Baubereich Gleis_Schaltgruppe Technischer_* Sonstiger_Punkt Unterbringung Technik_Standort
	Aussenelementansteuerung ESTW_Zentraleinheit Stellelement Uebertragungsweg Bedien_* Signal_Befestigung Signal_Rahmen Signal_Signalbegriff Signal_Fank_Zuordnung
	Schaltmittel_Zuordnung Zugeinwirkung FMA_Element Schluessel Schlosskombination Block_Strecke Fstr_Aneinander_Zuordnung PZB_Element_Zuordnung* PZB_Zuordnung_Signal
	NB NB_Zone_* NB_Bedien_Anzeige_Element BUE_Schnittstelle BUE_Spezifisches_Signal BUE_Anlage_* BUE_Bedien_Anzeige_Element BUE_Ausschaltung BUE_Gefahrraum_Eckpunkt
	BUE_Kreuzungsplan GFR_* Schranken* Verkehrszeichen ZN ZN_* ZL ZL_* ZLV_* Balise LEU_* Weichenlaufkette*`

// unread lists the objects that an interlocking acts on and that Tappet has no place for.
var unread = []xmltree.Unread{
	{Kind: "NB_Zone", What: "local control areas (NB_Zone)", Severity: draft.Warning},
	{Kind: "Fstr_Nichthaltfall", What: "sections that do not put a signal back to stop (Fstr_Nichthaltfall)", Severity: draft.Warning},
	{Kind: "Fstr_Signalisierung", What: "aspects planned for routes (Fstr_Signalisierung)", Severity: draft.Info},
	{Kind: "Fstr_Aneinander", What: "chains of routes (Fstr_Aneinander)", Severity: draft.Info},
	{Kind: "Geschwindigkeitsprofil", What: "line speeds (Geschwindigkeitsprofil)", Severity: draft.Info},
	{Kind: "PZB_Element", What: "train protection magnets (PZB_Element)", Severity: draft.Info},
	{Kind: "Datenpunkt", What: "balise groups (Datenpunkt)", Severity: draft.Info},
}

func (r *reader) noteSkipped() {
	table := Table
	table.Everywhere.Harmless += " " + harmlessObjects
	for _, u := range unread {
		table.Everywhere.Harmless += " " + u.Kind
		for _, o := range r.all(u.Kind) {
			r.draft.Skipped(u.Severity, u.What, o.At())
		}
	}
	for _, o := range r.all("Fstr_Abhaengigkeit") {
		if value(o.Find("ID_Bedien_Anzeige_Element")) != "" {
			r.draft.Skipped(draft.Warning, "dependencies of routes on an operator's button (Fstr_Abhaengigkeit)", o.At())
		}
	}
	table.NoteUnknown(r.draft, r.objects...)
}
