; The stages are 0 start, 1 extend, 2 copy, 3 check, 4 print.
(deftemplate guest (slot name) (slot sex) (slot hobby))
(deftemplate table (slot seats))
(deftemplate counter (slot next))
(deftemplate context (slot stage))
(deftemplate seating (slot id) (slot parent) (slot seat) (slot guest) (slot finished))
(deftemplate place (slot seating) (slot guest) (slot seat))
(deftemplate tried (slot seating) (slot guest) (slot hobby))

; Each action leaves its stage first and enters the next one last, so that its other changes
; make no activations that would be thrown away.

(defrule seat-first
  ?context <- (context (stage 0))
  (guest (name ?name))
  ?counter <- (counter (next ?id))
  =>
  (retract ?context)
  (assert (seating (id ?id) (parent 0) (seat 1) (guest ?name) (finished 1)))
  (assert (place (seating ?id) (guest ?name) (seat 1)))
  (modify ?counter (next (+ ?id 1)))
  (assert (context (stage 1))))

(defrule extend
  ?context <- (context (stage 1))
  (seating (id ?parent) (seat ?seat) (guest ?last) (finished 1))
  (guest (name ?last) (sex ?sex) (hobby ?hobby))
  (guest (name ?name) (sex ~?sex) (hobby ?hobby))
  ?counter <- (counter (next ?id))
  (not (place (seating ?parent) (guest ?name)))
  (not (tried (seating ?parent) (guest ?name) (hobby ?hobby)))
  =>
  (retract ?context)
  (assert (seating (id ?id) (parent ?parent) (seat (+ ?seat 1)) (guest ?name) (finished 0)))
  (assert (place (seating ?id) (guest ?name) (seat (+ ?seat 1))))
  (assert (tried (seating ?parent) (guest ?name) (hobby ?hobby)))
  (modify ?counter (next (+ ?id 1)))
  (assert (context (stage 2))))

(defrule copy
  (declare (salience 1))
  (context (stage 2))
  (seating (id ?id) (parent ?parent) (finished 0))
  (place (seating ?parent) (guest ?name) (seat ?seat))
  (not (place (seating ?id) (guest ?name)))
  =>
  (assert (place (seating ?id) (guest ?name) (seat ?seat))))

(defrule finish-seating
  ?context <- (context (stage 2))
  ?seating <- (seating (finished 0))
  =>
  (retract ?context)
  (modify ?seating (finished 1))
  (assert (context (stage 3))))

(defrule all-seated
  (declare (salience 1))
  ?context <- (context (stage 3))
  (table (seats ?seats))
  (seating (seat ?seats))
  =>
  (modify ?context (stage 4)))

(defrule go-on
  ?context <- (context (stage 3))
  =>
  (modify ?context (stage 1)))

(defrule print
  (declare (salience 1))
  (context (stage 4))
  (table (seats ?seats))
  (seating (id ?id) (seat ?seats))
  ?place <- (place (seating ?id) (guest ?name) (seat ?seat))
  =>
  (retract ?place)
  (report ?seat ?name))

(defrule done
  ?context <- (context (stage 4))
  =>
  (retract ?context))
