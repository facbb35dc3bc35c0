(deftemplate edge (slot from) (slot to))
(deftemplate origin (slot node))
(deftemplate cut (slot from) (slot to))
(deftemplate reached (slot node))

(defrule begin
  (logical (origin (node ?a)))
  =>
  (assert (reached (node ?a))))

(defrule spread
  (logical (reached (node ?a)) (edge (from ?a) (to ?b)))
  =>
  (assert (reached (node ?b))))

(defrule cut
  ?cut <- (cut (from ?a) (to ?b))
  ?edge <- (edge (from ?a) (to ?b))
  =>
  (retract ?cut ?edge))

; Equal conclusions must be one fact, so this workload needs the search for them.
(deffunction start () (set-fact-duplication FALSE))

(deffunction finish ()
  (do-for-all-facts ((?r reached)) TRUE (report ?r:node)))
