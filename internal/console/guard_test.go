package console

import (
	"context"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
)

func TestGuard(t *testing.T) {
	recording := record(t, strings.NewReader("all clear\n"))
	const basic = "Basic dXNlcjpzZWNyZXQ=" // user:secret
	type header = map[string]string
	for name, c := range map[string]struct {
		options Options
		local   string // the address that the request came in on
		url     string
		header  header
		want    int
	}{
		"loopback":                  {url: "http://127.0.0.1:8420/", want: http.StatusOK},
		"localhost":                 {url: "http://LocalHost:8420/api/setup", want: http.StatusOK},
		"IPv6":                      {local: "::1", url: "http://[::1]:8420/", want: http.StatusOK},
		"another host name":         {url: "http://other.example:8420/", want: http.StatusForbidden},
		"a name that begins alike":  {url: "http://localhost.example/", want: http.StatusForbidden},
		"a named host":              {options: Options{Hosts: []string{"Box.example"}}, url: "http://box.example/", want: http.StatusOK},
		"own origin":                {url: "http://localhost:1/api/setup", header: header{"Origin": "http://localhost:1"}, want: http.StatusOK},
		"another origin":            {url: "http://localhost:1/api/setup", header: header{"Origin": "http://other.example"}, want: http.StatusForbidden},
		"another port":              {url: "http://localhost:1/api/setup", header: header{"Origin": "http://localhost:2"}, want: http.StatusForbidden},
		"an opaque origin":          {url: "http://localhost:1/api/setup", header: header{"Origin": "null"}, want: http.StatusForbidden},
		"a script on another site":  {url: "http://localhost/main.js", header: header{"Sec-Fetch-Site": "same-site"}, want: http.StatusForbidden},
		"a frame on another site":   {url: "http://localhost/", header: header{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"}, want: http.StatusForbidden},
		"a link on another site":    {url: "http://localhost/", header: header{"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, want: http.StatusOK},
		"off loopback, no token":    {local: "192.0.2.1", url: "http://localhost/", want: http.StatusForbidden},
		"the token left out":        {options: Options{Token: "secret"}, url: "http://localhost/", want: http.StatusUnauthorized},
		"a wrong token":             {options: Options{Token: "secret"}, url: "http://localhost/", header: header{"Authorization": "Bearer secre"}, want: http.StatusUnauthorized},
		"off loopback, as bearer":   {options: Options{Token: "secret"}, local: "192.0.2.1", url: "http://192.0.2.1/", header: header{"Authorization": "Bearer secret"}, want: http.StatusOK},
		"off loopback, as password": {options: Options{Token: "secret"}, local: "192.0.2.1", url: "http://192.0.2.1/", header: header{"Authorization": basic}, want: http.StatusOK},
		"the token, another origin": {options: Options{Token: "secret"}, url: "http://localhost/", header: header{"Authorization": basic, "Origin": "http://other.example"}, want: http.StatusForbidden},
	} {
		t.Run(name, func(t *testing.T) {
			local := &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}
			if c.local != "" {
				local.IP = net.ParseIP(c.local)
			}
			// The handler is called directly: nothing goes out to these addresses.
			request := httptest.NewRequestWithContext(context.WithValue(t.Context(), http.LocalAddrContextKey, local), http.MethodGet, c.url, nil)
			for key, value := range c.header {
				request.Header.Set(key, value)
			}
			response := httptest.NewRecorder()
			Replay(c.options, recording).ServeHTTP(response, request)
			if response.Code != c.want || response.Header().Get("Content-Security-Policy") != contentPolicy {
				t.Errorf("status %d, want %d: %.100s", response.Code, c.want, response.Body)
			}
		})
	}
}

func TestThePageNamesNoOtherSiteAndWritesNoMarkup(t *testing.T) {
	forbidden := regexp.MustCompile(`https?://[\w.]+|innerHTML|outerHTML|insertAdjacentHTML|document\.write`)
	files, err := fs.Glob(page, "page/*")
	if err != nil || len(files) == 0 {
		t.Fatal(files, err)
	}
	for _, name := range files {
		text, _ := page.ReadFile(name)
		for _, found := range forbidden.FindAllString(string(text), -1) {
			if found != "http://www.w3.org" { // the name of SVG, which nobody fetches
				t.Errorf("%s holds %s", name, found)
			}
		}
	}
}
