package sheet

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"testing"
)

func TestTextSurvivesBeingSavedByLibreOffice(t *testing.T) {
	if _, err := exec.LookPath("soffice"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("LibreOffice is not installed")
	}
	dir := t.TempDir()
	ours, saved := filepath.Join(dir, "book.xlsx"), filepath.Join(dir, "saved")
	if err := Save(ours, XLSX, Sheet{Name: "Names", Rows: awkward}); err != nil {
		t.Fatal(err)
	}
	said, err := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation=file://"+filepath.ToSlash(dir)+"/profile",
		"--headless", "--convert-to", "xlsx", "--outdir", saved, ours).CombinedOutput()
	data, readErr := os.ReadFile(filepath.Join(saved, "book.xlsx"))
	if err != nil || readErr != nil {
		t.Fatalf("%v, %v\n%s", err, readErr, said)
	}
	if sheets, err := Read(data); err != nil || !reflect.DeepEqual(sheets[0].Rows, awkward) {
		t.Errorf("%+v, %v", sheets, err)
	}
}
