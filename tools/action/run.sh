#!/usr/bin/env bash
# The step of action.yml. Its inputs come in the environment, and are never read as shell code.
set -euo pipefail

program=$INPUT_PROGRAM
if [ -z "$program" ]; then
	if ! command -v go >/dev/null; then
		echo "::error::polyan needs the go command: run actions/setup-go first"
		exit 2
	fi
	# polyan must be built with a Go as new as the project's, for this machine whatever the job's target is.
	toolchain=$(go env GOVERSION)
	program=$RUNNER_TEMP/polyan-action/polyan.exe
	GOTOOLCHAIN=${toolchain%%[ -]*}+auto GOFLAGS='' GOOS='' GOARCH='' GOWORK=off CGO_ENABLED=0 \
		go build -C "$GITHUB_ACTION_PATH" -buildvcs=false -o "$program" ./cmd/polyan
fi

# Words may stand on several lines, and are not expanded.
read -r -d '' -a arguments <<<"$INPUT_FLAGS ${INPUT_PACKAGES:-./...}" || true

since=()
if revision=$INPUT_NEW_FROM_REV && [ -n "$revision" ]; then
	# actions/checkout fetches one commit. If this fails too, polyan says what is missing.
	if ! git cat-file -e --end-of-options "$revision^{commit}" 2>/dev/null; then
		depth=()
		[ "$(git rev-parse --is-shallow-repository)" = false ] || depth=(--depth=1)
		if git fetch --quiet --no-tags ${depth[@]+"${depth[@]}"} --end-of-options origin "$revision"; then
			revision=$(git rev-parse FETCH_HEAD)
		fi
	fi
	since=("-new-from-rev=$revision")
fi

# Errors quote the source, so each of their lines gets a start that no workflow command has.
polyan() {
	{ "$program" "$@" 2>&1 >&3 | sed 's/##\[/## [/g; s/^/| /' >&2; } 3>&1
}

if [ -n "$INPUT_SARIF" ]; then
	polyan -format=sarif "${arguments[@]}" >"$INPUT_SARIF" || [ $? -eq 1 ]
fi
polyan -format=github ${since[@]+"${since[@]}"} "${arguments[@]}"
