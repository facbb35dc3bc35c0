// The JSON that the server sends. The Go types of the same names define it.

/**
 * @typedef {object} Setup
 * @property {string[]} stations
 * @property {boolean} replay
 * @property {boolean} commands
 * @property {{group: string, meaning: string, markup: string}[]} legend
 *
 * @typedef {object} Plan
 * @property {string} hash
 * @property {string} markup
 * @property {number[]} magnifications of its labels, from near to far
 * @property {PlanElement[]} elements
 * @property {PlanRoute[]} routes
 *
 * @typedef {object} PlanElement
 * @property {string} name
 * @property {string} word its name as scenario text writes it
 * @property {string} kind
 * @property {number[]} parts
 * @property {{label: string, line: string, when?: string}[]} actions
 *
 * @typedef {object} PlanRoute
 * @property {string} name
 * @property {string} word
 * @property {string} start
 * @property {string} goal
 * @property {boolean} shunting
 * @property {number[]} parts
 *
 * @typedef {object} Frame
 * @property {string} [stale] why the picture cannot be trusted
 * @property {number} step
 * @property {string} time
 * @property {Record<string, string>} parts the classes of those that changed, by index
 * @property {{name: string, state: string, holder: string}[]} routes
 * @property {{element: string, sentence: string}[]} doubts
 * @property {Alarm[]} alarms
 * @property {Reply[]} pending
 * @property {Entry[]} entries
 * @property {number} [holdsUntil] when the picture of a replay may next change
 *
 * @typedef {object} Alarm
 * @property {string} element
 * @property {string} word
 * @property {string} kind
 * @property {Severity} severity
 * @property {string} sentence
 * @property {string} advice
 *
 * @typedef {"danger" | "fault" | "nuisance"} Severity
 *
 * @typedef {object} Entry one input and what came of it
 * @property {number} step 0 for a question that was put to a copy of the channel
 * @property {number} sequence
 * @property {string} time
 * @property {string} input
 * @property {Output[]} outputs
 * @property {Firing[]} [firings]
 *
 * @typedef {object} Output
 * @property {string} kind a verdict, an alarm's severity, or consent, withdrawn or cleared
 * @property {string} line
 * @property {string} sentence
 * @property {Finding[]} findings
 * @property {Reply} [reply]
 *
 * @typedef {object} Reply
 * @property {string} verb
 * @property {string} subject
 * @property {string} word
 * @property {string} verdict
 * @property {Finding[]} findings
 * @property {string} reasons
 * @property {string[]} sentences
 *
 * @typedef {object} Finding
 * @property {string} element
 * @property {string} sentence
 * @property {string} grounds
 *
 * @typedef {object} Firing
 * @property {string} rule
 * @property {{condition: string, facts: string[]}[]} matches
 *
 * @typedef {object} Rule
 * @property {string} name
 * @property {string} phase
 * @property {string} sentence
 * @property {string[]} conditions
 *
 * @typedef {object} Timeline its times are milliseconds, as those of Date
 * @property {number} steps
 * @property {number} from
 * @property {number} to
 * @property {Zone[]} zones
 * @property {Incident[]} incidents
 * @property {number} incidentCount with those that are not listed
 *
 * @typedef {{from: number, offset: number, name: string}} Zone
 *
 * @typedef {object} Incident
 * @property {number} number
 * @property {number} step
 * @property {number} time
 * @property {Severity} severity
 * @property {string} title
 * @property {string} element
 * @property {string} sentence
 * @property {string} requirement
 * @property {string} advice
 * @property {string[]} names
 * @property {{kind: string, element: string, count: number}[]} alarms
 *
 * @typedef {{name: string, data: string}} FileData with its content in base 64
 * @typedef {{sentence: string, rows: string[][] | null}} Section
 * @typedef {{name: string, meaning: string, values: string[]}} Condition
 * @typedef {{verdict: string, sentence: string, rules: number[]}} SituationResult
 *
 * @typedef {object} CheckResult
 * @property {boolean} passed
 * @property {boolean} rulePerRow
 * @property {number[]} contradicting
 * @property {number[]} redundant
 * @property {string[][]} missing
 * @property {string[][] | null} completed
 * @property {Condition[]} conditions
 * @property {string} formula
 * @property {Section[]} sections
 */

export {};
