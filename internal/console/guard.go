package console

import (
	"crypto/hmac"
	"crypto/sha256"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// contentPolicy lets the page load nothing from elsewhere, run no inline script, and sit in no frame.
const contentPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; object-src 'none'"

func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	switch {
	case !s.knowsHost(r.Host):
		http.Error(w, "the console does not answer to this host name; name it with --console-host", http.StatusForbidden)
	case fromAnotherOrigin(r):
		http.Error(w, "the console takes no requests from another origin", http.StatusForbidden)
	case s.options.Token == "" && !overLoopback(r):
		http.Error(w, "off loopback the console needs a token; give one with --http-token", http.StatusForbidden)
	case s.options.Token != "" && !bearsToken(r, s.options.Token):
		header.Set("WWW-Authenticate", `Basic realm="tappet"`)
		http.Error(w, "give the token as the password, with any user name", http.StatusUnauthorized)
	default:
		s.routes.ServeHTTP(w, r)
	}
}

// knowsHost keeps out a foreign site whose name has been made to resolve to this
// machine. An IP address cannot be such a name.
func (s *server) knowsHost(hostAndPort string) bool {
	host := strings.TrimSuffix((&url.URL{Host: hostAndPort}).Hostname(), ".")
	if _, err := netip.ParseAddr(host); err == nil {
		return true
	}
	isHost := func(name string) bool { return strings.EqualFold(name, host) }
	return isHost("localhost") || slices.ContainsFunc(s.options.Hosts, isHost)
}

// fromAnotherOrigin lets a link on another site open the page, and nothing else.
func fromAnotherOrigin(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		if address, err := url.Parse(origin); err != nil || !strings.EqualFold(address.Host, r.Host) {
			return true
		}
	}
	switch r.Header.Get("Sec-Fetch-Site") {
	case "", "none", "same-origin":
		return false
	}
	return r.Method != http.MethodGet || r.URL.Path != "/" || r.Header.Get("Sec-Fetch-Dest") != "document"
}

func overLoopback(r *http.Request) bool {
	local, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return ok && local.IP.IsLoopback()
}

func bearsToken(r *http.Request, token string) bool {
	given, isBearer := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if !isBearer {
		_, given, _ = r.BasicAuth()
	}
	// Hashes have one length, so the time that they take to compare tells nothing.
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(token))
	return hmac.Equal(a[:], b[:])
}
