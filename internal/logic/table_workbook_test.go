package logic

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tappet-rail/tappet/internal/sheet"
)

// LibreOffice 7.4 wrote the files in testdata/workbooks.
func workbook(name string) []byte { return must(os.ReadFile("testdata/workbooks/" + name + ".xlsx")) }

const (
	oneAction  = "Frei,Usp: YY>N; YN>Y; N->N"
	twoActions = "Frei,Usp: YY>Throw=N Refuse=Y; YN>Throw=Y Refuse=N; N->Throw=N Refuse=Y"
)

func TestWorkbooksReadAsTheyLook(t *testing.T) {
	for name, want := range map[string]string{
		"cover": oneAction, "history": oneAction, "front-matter": oneAction,
		"merged-cols": oneAction, "merged-everywhere": oneAction, "wide-cells": oneAction,
		"grouped": oneAction, "rows-in-groups": oneAction,
		"xactions": twoActions, "ticks-in-groups": twoActions, "rows-under-labels": twoActions,
		"umbp-merged": "Frei,Aufgefahren,Solllage,ELv,Usp: YNY-->Y; YNNNN>Y; YNNY->N; YNNNY>N; YYY-->N; N---->N",
	} {
		if table, err := NewFile().ReadTable(name, workbook(name)); err != nil {
			t.Error(err)
		} else if got := summary(table); got != want {
			t.Errorf("%s: got %s", name, got)
		}
		// The console edits these cells, and sends them back.
		if table, err := NewFile().TableFromGrid(must(TableCells(name, workbook(name)))); err != nil || summary(table) != want {
			t.Errorf("%s reads otherwise as a grid: %v", name, err)
		}
	}
}

func TestAFaultyTableIsNotPassedOverForAnotherSheet(t *testing.T) {
	_, err := NewFile().ReadTable("book.xlsx", workbook("faulty-first"))
	if got := fmt.Sprint(err); !strings.Contains(got, `sheet "New": cell C2`) || !strings.Contains(got, "book.xlsx:Old") {
		t.Error(got)
	}
}

func TestLabelsAndTicksInCSV(t *testing.T) {
	for text, want := range map[string]string{
		",,R1,R2,R3\nConditions,Frei,Y,Y,N\n,Usp,Y,N,-\nActions,Throw,,X,\n,Refuse,X,,X\n":         twoActions,
		"Conditions,R1,R2,R3\nFrei,Y,Y,N\nUsp,Y,N,-\nActions,R1,R2,R3\nThrow,-,Y,-\nRefuse,Y,,Y\n": twoActions,
		",Conditions,,Actions\nRule,Frei,Usp,Throw,Refuse\nR1,Y,Y,,X\nR2,Y,N,X\nR3,N,,,X\n":        twoActions,
		",R1,R2,R3\nFrei,Y,Y,N\nUsp,Y,N,-\nResult,,X,\n":                                           oneAction,
		"Rule,Condition,Action\nR1,Y,N\nR2,N,Y\n":                                                  "Condition: Y>N; N>Y",
		"Rule,Kind,then Track\nR1,fast,X\nR2,slow,Z\n":                                             "Kind: Kind=fast>X; Kind=slow>Z",
		",R1,R2,R3\nFrei,Y,Y,N\nActions\nResult,Y,,N\n":                                            "t: cell C4: rule R2 has an empty cell",
		",R1,R2\nFrei,X,N\nResult,Y,N\n":                                                           `t: cell B2: "X" is no entry for Frei`,
		"Rule,Frei,Throw,Refuse\nR1,Y,X,\nR2,N,,X\n":                                               "t: cell C1: an X marks an action",
		"Rule,Frei,then Throw\nR1,Y,X\nR2,N,\nunfinished\n":                                        "t: cell C4: rule unfinished has an empty cell",
		",R1,R2\nFrei,Y,N\nActions\nResult,X,?\n":                                                  "t: cell C4: rule R2 is still open",
	} {
		table, err := NewFile().ReadTable("t", []byte(text))
		got := fmt.Sprint(err)
		if err == nil {
			got = summary(table)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestATableIsNoConditionFile(t *testing.T) {
	for want, data := range map[string][]byte{
		"this is a workbook":       workbook("umbp"),
		"this is a decision table": []byte(",R1,R2\nFrei,Y,N\nResult,Y,N\n"),
		"this is not text":         []byte("\x7fELF\x01\x01\x00\x00"),
	} {
		if _, err := ReadFile("f", data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Merging cells that hold the same entry changes nothing for a reader, and so nothing for Tappet.
func TestMergingEqualEntriesChangesNoRule(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rules, attributes := rapid.IntRange(2, 6).Draw(t, "rules"), rapid.IntRange(2, 5).Draw(t, "attributes")
		rulePerRow := rapid.Bool().Draw(t, "rule per row")
		height, width := attributes, rules
		if rulePerRow {
			height, width = rules, attributes
		}
		s := sheet.Sheet{Rows: make([][]string, height+1)}
		for i := range s.Rows {
			for j := range width + 1 {
				rule, attribute := j, i
				if rulePerRow {
					rule, attribute = i, j
				}
				cell := rapid.SampledFrom([]string{"Y", "N"}).Draw(t, "entry")
				switch {
				case rule+attribute == 0:
					cell = ""
				case attribute == 0:
					cell = fmt.Sprint("R", rule)
				case rule == 0:
					cell = fmt.Sprint("A", attribute)
				}
				s.Rows[i] = append(s.Rows[i], cell)
			}
		}
		taken := map[[2]int]bool{}
		for range 8 {
			i, j, down := rapid.IntRange(1, height).Draw(t, "row"), rapid.IntRange(1, width).Draw(t, "column"), rapid.IntRange(0, 1).Draw(t, "down")
			r := sheet.Range{Top: i, Left: j, Bottom: i + down, Right: j + 1 - down}
			first, second := [2]int{i, j}, [2]int{r.Bottom, r.Right}
			if r.Bottom <= height && r.Right <= width && s.Rows[i][j] == s.Rows[r.Bottom][r.Right] && !taken[first] && !taken[second] {
				s.Merged, taken[first], taken[second] = append(s.Merged, r), true, true
			}
		}
		if got, want := summary(must(NewFile().TableFromGrid(unmerged(s)))), summary(must(NewFile().TableFromGrid(s.Rows))); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}

func TestNoMergingBreaksTheReader(t *testing.T) {
	cell := rapid.SampledFrom([]string{"", "", "Y", "N", "X", "-", "R1", "R2", "1", "Frei", "Usp", "Actions", "Conditions", "then a", "v: 0..3", "# note"})
	rapid.Check(t, func(t *rapid.T) {
		s := sheet.Sheet{Rows: rapid.SliceOfN(rapid.SliceOfN(cell, 0, 6), 1, 7).Draw(t, "cells")}
		for range rapid.IntRange(1, 4).Draw(t, "ranges") {
			top, left := rapid.IntRange(0, len(s.Rows)-1).Draw(t, "top"), rapid.IntRange(0, 5).Draw(t, "left")
			s.Merged = append(s.Merged, sheet.Range{
				Top: top, Left: left, Bottom: rapid.IntRange(top, len(s.Rows)-1).Draw(t, "bottom"), Right: rapid.IntRange(left, 5).Draw(t, "right"),
			})
		}
		table, err := NewFile().TableFromGrid(unmerged(s))
		if err != nil {
			return
		}
		table.layout.looksLikeRules()
		for _, rule := range table.Rules {
			if len(rule.When) != len(table.Conditions) || len(rule.Then) != len(table.Decisions) {
				t.Fatalf("rule %s lacks a cell", rule.Name)
			}
		}
	})
}
