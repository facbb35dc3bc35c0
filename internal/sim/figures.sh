#!/bin/sh
# Prints the table of docs/guides/simulator.md. Run it from the project's root, with
# TAPPET_STATIONS naming the public station files. It exits 1 if any run fails.
set -eu
hours=${1:-50}
public=${TAPPET_STATIONS:?must name the folder of public station files}
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
go build -o "$work/tappet" ./cmd/tappet

# row LABEL FILE… sums the reports in the files.
row() {
	label=$1
	shift
	awk -F '[":, ]+' -v label="$label" '
		{ sum[$2] += $3 }
		END {
			printf "| %s | %d | %d | %d | %d | %d | %d of %d |\n", label, sum["hours"], sum["trains"], sum["routes_run"],
				sum["deadlocks"], sum["false_alarms"], sum["faults_caught"], sum["faults_injected"]
		}' "$@"
}

echo '| Station | Hours | Trains | Routes run | Deadlocks | False alarms | Faults caught |'
echo '|---|--:|--:|--:|--:|--:|--:|'
status=0 count=0
for file in examples/aldwick.yaml "$public"/swtbahn/*/config.bahn "$public"/planpro/*.p* "$public"/railml?/*ml; do
	[ "${file##*/}" != weert.railml ] || continue # it has no signals, so no train can run
	count=$((count + 1))
	"$work/tappet" sim station --station "$file" --json --hours "$hours" --seed 1 >"$work/$count-plain.json" 2>/dev/null || status=1
	"$work/tappet" sim station --station "$file" --json --hours "$hours" --seed 2 --faults >"$work/$count-faults.json" 2>/dev/null || status=1
	row "\`${file#"$public"/}\`" "$work/$count"-*.json
done
row '**All**' "$work"/*.json
exit $status
