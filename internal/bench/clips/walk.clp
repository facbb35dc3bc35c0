(deftemplate section (slot number) (slot next) (slot occupied))
(deftemplate command (slot id) (slot start) (slot goal))
(deftemplate movement (slot id) (slot at) (slot goal))
(deftemplate token (slot id) (slot section))
(deftemplate finding (slot id) (slot section))
(deftemplate arrived (slot id))
(deftemplate replied (slot id))

(defrule start
  ?command <- (command (id ?id) (start ?start) (goal ?goal))
  =>
  (retract ?command)
  (assert (movement (id ?id) (at ?start) (goal ?goal))))

(defrule advance
  ?movement <- (movement (id ?id) (at ?at) (goal ~?at))
  (section (number ?at) (next ?next))
  =>
  (assert (token (id ?id) (section ?at)))
  (modify ?movement (at ?next)))

(defrule arrive
  ?movement <- (movement (id ?id) (at ?at) (goal ?at))
  =>
  (retract ?movement)
  (assert (token (id ?id) (section ?at)))
  (assert (arrived (id ?id))))

(defrule check-free
  (arrived (id ?id))
  ?token <- (token (id ?id) (section ?at))
  (section (number ?at) (occupied 0))
  =>
  (retract ?token))

(defrule check-occupied
  (arrived (id ?id))
  ?token <- (token (id ?id) (section ?at))
  (section (number ?at) (occupied 1))
  =>
  (retract ?token)
  (assert (finding (id ?id) (section ?at))))

(defrule reply
  (declare (salience -1))
  ?arrived <- (arrived (id ?id))
  =>
  (report ?id -1)
  (retract ?arrived)
  (assert (replied (id ?id))))

(defrule clean-finding
  (replied (id ?id))
  ?finding <- (finding (id ?id) (section ?at))
  =>
  (report ?id ?at)
  (retract ?finding))

(defrule clean-reply
  (declare (salience -1))
  ?replied <- (replied (id ?id))
  =>
  (retract ?replied))
