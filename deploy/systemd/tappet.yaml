# /etc/tappet/tappet.yaml. The keys are the flags of "tappet run".
station-dir: /etc/tappet/stations
data: /var/lib/tappet
listen: 127.0.0.1:4222
http: 127.0.0.1:8420
log-format: json

# Sources whose silence is an alarm even if they never speak.
# supervise: [primary]
