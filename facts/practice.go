package facts

// Practice is how a railway is worked, where railways differ. Of two customs
// with one key that name the same element, the later counts.
type Practice []Custom

// Custom is one entry of a practice, as its file has it. The manual's page on practice lists the keys.
type Custom struct {
	Key     string
	Pattern string   // a name, in which * stands for any text and ? for one character
	Values  []string // none for a key that only lists names
	Place   string   // in its file, for messages
}
