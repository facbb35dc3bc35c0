(deftemplate element (slot number) (slot occupancy) (slot position) (slot lock))
(deftemplate notification (slot number) (slot occupancy) (slot position) (slot lock))

; The notification goes first, so that the modified element does not join it again.
(defrule update
  ?notification <- (notification (number ?n) (occupancy ?occupancy) (position ?position) (lock ?lock))
  ?element <- (element (number ?n))
  =>
  (retract ?notification)
  (modify ?element (occupancy ?occupancy) (position ?position) (lock ?lock)))

(deffunction finish ()
  (do-for-all-facts ((?e element)) TRUE (report ?e:number ?e:occupancy ?e:position ?e:lock)))
