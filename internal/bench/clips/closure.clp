(deftemplate edge (slot from) (slot to))
(deftemplate path (slot from) (slot to))

(defrule direct
  (edge (from ?a) (to ?b))
  (not (path (from ?a) (to ?b)))
  =>
  (assert (path (from ?a) (to ?b))))

(defrule extend
  (path (from ?a) (to ?b))
  (edge (from ?b) (to ?c))
  (not (path (from ?a) (to ?c)))
  =>
  (assert (path (from ?a) (to ?c))))

(deffunction finish ()
  (do-for-all-facts ((?p path)) TRUE (report ?p:from ?p:to)))
