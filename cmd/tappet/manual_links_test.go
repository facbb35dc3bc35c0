package main

import (
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

var (
	fencedBlock  = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	inlineCode   = regexp.MustCompile("`[^`\n]*`")
	markdownLink = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)|(?m)^\[[^\]]+\]: +(\S+)|(?:src|href|srcset)="([^"]+)"`)
	heading      = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	notInAnchor  = regexp.MustCompile(`\]\([^)]*\)|[^\pL\pN _-]`)
)

// anchorsOf names a page's headings as GitHub does.
func anchorsOf(page []byte) (anchors []string) {
	seen := map[string]int{}
	for _, match := range heading.FindAllSubmatch(fencedBlock.ReplaceAll(page, nil), -1) {
		anchor := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(match[1])), ""), " ", "-")
		if seen[anchor]++; seen[anchor] > 1 {
			anchor = fmt.Sprint(anchor, "-", seen[anchor]-1)
		}
		anchors = append(anchors, anchor)
	}
	return anchors
}

// brokenLinks checks each page's links within the project, and that the index leads to every page of the manual.
func brokenLinks(project fs.FS) (broken []string, err error) {
	var manual, indexed []string
	err = fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err == nil && entry.IsDir() && slices.Contains([]string{".git", "node_modules"}, entry.Name()):
			return fs.SkipDir
		case err != nil || path.Ext(name) != ".md":
			return err
		case strings.HasPrefix(name, "docs/") && name != "docs/README.md":
			manual = append(manual, name)
		}
		page, err := fs.ReadFile(project, name)
		prose := inlineCode.ReplaceAllString(fencedBlock.ReplaceAllString(string(page), ""), "")
		for _, match := range markdownLink.FindAllStringSubmatch(prose, -1) {
			link := match[1] + match[2] + match[3]
			target, resolves := resolveLink(project, name, link)
			if !resolves {
				broken = append(broken, fmt.Sprintf("%s: %s leads nowhere", name, link))
			} else if name == "docs/README.md" {
				indexed = append(indexed, target)
			}
		}
		return err
	})
	for _, name := range manual {
		if !slices.Contains(indexed, name) {
			broken = append(broken, "docs/README.md lacks "+name)
		}
	}
	return broken, err
}

func resolveLink(project fs.FS, from, link string) (target string, resolves bool) {
	address, err := url.Parse(link)
	if err != nil || address.IsAbs() {
		return "", err == nil
	}
	if target = from; address.Path != "" {
		target = path.Join(path.Dir(from), address.Path)
	}
	if _, err := fs.Stat(project, target); err != nil || address.Fragment == "" {
		return target, err == nil
	}
	page, err := fs.ReadFile(project, target)
	return target, err == nil && slices.Contains(anchorsOf(page), address.Fragment)
}

func TestManualsLinksResolve(t *testing.T) {
	broken, err := brokenLinks(os.DirFS("../.."))
	if err != nil || broken != nil {
		t.Errorf("%v\n%s", err, strings.Join(broken, "\n"))
	}
}

func TestABrokenLinkIsFound(t *testing.T) {
	got, err := brokenLinks(fstest.MapFS{
		"docs/README.md": {Data: []byte("[a](a.md#why-not-b) [b](a.md#gone) ![c](c.png) [d](a.md#comment) `[e](e.md)`")},
		"docs/a.md":      {Data: []byte("# Why not, `B`?\n```\n# comment\n```\n[up](#why-not-b)")},
		"docs/lost.md":   {},
	})
	want := []string{
		"docs/README.md: a.md#gone leads nowhere", "docs/README.md: c.png leads nowhere",
		"docs/README.md: a.md#comment leads nowhere", "docs/README.md lacks docs/lost.md",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}
