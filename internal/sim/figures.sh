#!/bin/sh
# Prints a table of docs/guides/simulator.md, and exits 1 if any run fails:
#
#	internal/sim/figures.sh HOURS [FLAG…]
#
# Each station runs for HOURS: a quarter without faults, and the rest with them. The flags go to
# "tappet sim station", such as --impolite or --follow. Run it from the project's root, with
# TAPPET_STATIONS naming the public station files. With REPORTS naming a folder, the reports are kept there.
set -eu
hours=${1:?give the hours for each station}
shift
public=${TAPPET_STATIONS:?must name the folder of public station files}
work=${REPORTS:-$(mktemp -d)}
[ -n "${REPORTS:-}" ] || trap 'rm -r "$work"' EXIT
mkdir -p "$work"
rm -f "$work"/*.json
go build -o "$work/tappet" ./cmd/tappet

# row LABEL FILE… sums the reports in the files.
row() {
	label=$1
	shift
	awk -F '[":, ]+' -v label="$label" '
		/"unavoidable_accidents"/ { causes = 1; next }
		/}/ { causes = 0 }
		causes { sum["unavoidable"] += $NF == "" ? $(NF - 1) : $NF; next }
		{ sum[$2] += $3 }
		END {
			printf "| %s | %.0f | %d | %d | %d | %d | %d | %d | %d of %d |\n", label, sum["hours"], sum["trains"], sum["routes_run"],
				sum["accidents"], sum["unavoidable"], sum["false_alarms"], sum["doubts"], sum["faults_caught"], sum["faults_injected"]
		}' "$@"
}

share() { awk -v hours="$hours" -v part="$1" 'BEGIN { print hours * part }'; }

echo '| Station | Hours | Trains | Routes run | Accidents | Unavoidable | False alarms | Doubts | Faults caught |'
echo '|---|--:|--:|--:|--:|--:|--:|--:|--:|'
status=0 count=0
for file in examples/aldwick.yaml examples/millford.yaml "$public"/swtbahn/*/config.bahn "$public"/planpro/*.p* "$public"/railml?/*ml; do
	[ "${file##*/}" != weert.railml ] || continue # it has no signals, so no train can run
	count=$((count + 1))
	"$work/tappet" sim station --station "$file" --json --hours "$(share 0.25)" --seed 1 "$@" >"$work/$count-plain.json" 2>/dev/null || status=1
	"$work/tappet" sim station --station "$file" --json --hours "$(share 0.75)" --seed 2 --faults "$@" >"$work/$count-faults.json" 2>/dev/null || status=1
	row "\`${file#"$public"/}\`" "$work/$count"-*.json
done
row '**All**' "$work"/*.json
exit $status
