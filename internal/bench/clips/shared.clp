; The rules for the promotions are written by shared.go.
(deftemplate order (slot number) (slot customer) (slot product))
(deftemplate customer (slot number) (slot region))
(deftemplate product (slot number) (slot category))
(deftemplate promotion (slot number) (slot region) (slot category))

(defrule done
  (declare (salience -1))
  ?order <- (order)
  =>
  (retract ?order))
