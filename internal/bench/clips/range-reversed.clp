(deftemplate spot (slot number) (slot at))
(deftemplate interval (slot number) (slot low) (slot high))

(defrule within
  (interval (number ?interval) (low ?low) (high ?high))
  (spot (number ?spot) (at ?at&:(<= ?low ?at ?high)))
  =>
  (report ?spot ?interval))
