#!/bin/sh
# Builds static archives and their checksums. It needs Go, git, tar and zip.
#
#   deploy/release.sh v1.0.0 [DIRECTORY]
#   TARGETS=linux/amd64 deploy/release.sh v1.0.0
set -eu

case ${1-} in
v[0-9]*.[0-9]*.[0-9]*) version=$1 ;;
*) echo "usage: $0 vMAJOR.MINOR.PATCH [DIRECTORY]" >&2 && exit 2 ;;
esac
mkdir -p "${2:-dist}"
out=$(cd "${2:-dist}" && pwd)
cd "$(dirname "$0")/.."
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

for target in ${TARGETS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64}; do
	os=${target%/*} arch=${target#*/}
	name=tappet-$version-$os-$arch
	echo "$name" >&2
	mkdir "$stage/$name"
	CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -ldflags "-s -w -X main.release=$version" -o "$stage/$name/" ./cmd/tappet
	# Tracked files only, so that no local .env or data goes out.
	git ls-files -- README.md 'LICENSE*' docs examples proto deploy ':!*.go' | tar -cf - -T - | tar -xf - -C "$stage/$name"
	if [ "$os" = windows ]; then
		rm -f "$out/$name.zip"
		(cd "$stage" && zip -qr "$out/$name.zip" "$name")
	else
		tar -czf "$out/$name.tar.gz" -C "$stage" "$name"
	fi
done

cd "$out"
if command -v sha256sum >/dev/null; then sum=sha256sum; else sum="shasum -a 256"; fi
$sum "tappet-$version"-* >SHA256SUMS
