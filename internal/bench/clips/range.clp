(deftemplate spot (slot number) (slot at))
(deftemplate interval (slot number) (slot low) (slot high))

(defrule within
  (spot (number ?spot) (at ?at))
  (interval (number ?interval) (low ?low&:(<= ?low ?at)) (high ?high&:(<= ?at ?high)))
  =>
  (report ?spot ?interval))
