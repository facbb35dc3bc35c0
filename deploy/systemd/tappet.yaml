# /etc/tappet/tappet.yaml. The keys are the flags of "tappet run".
station-dir: /etc/tappet/stations
data: /var/lib/tappet
listen: 127.0.0.1:4222
http: 127.0.0.1:8420
log-format: json

# With this on, any field sender could declare the whole station free.
all-clear: false

# Sources whose silence is an alarm even if they never speak.
# supervise: [primary]
