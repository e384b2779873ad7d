name: polyan
description: Annotate Go code that can panic over a number, and changes that break a proof.
inputs:
  packages:
    description: Patterns of the go command, with spaces between them.
    default: ./...
  flags:
    description: Further flags, with spaces between them. They override polyan.toml.
    default: ""
  working-directory:
    description: The directory of the module or workspace.
    default: .
  new-from-rev:
    description: Report only what is new since this revision, and lost proofs. Empty reports all findings.
    default: ${{ github.event.pull_request.base.sha }}
  sarif:
    description: A file to write SARIF to as well, for code scanning. It has all findings, new or not.
    default: ""
  program:
    description: A polyan to run. Without one, it is built from this action's revision with the job's Go.
    default: ""
runs:
  using: composite
  steps:
    - shell: bash
      working-directory: ${{ inputs.working-directory }}
      run: bash "$GITHUB_ACTION_PATH/tools/action/run.sh"
      env:
        INPUT_PACKAGES: ${{ inputs.packages }}
        INPUT_FLAGS: ${{ inputs.flags }}
        INPUT_NEW_FROM_REV: ${{ inputs.new-from-rev }}
        INPUT_SARIF: ${{ inputs.sarif }}
        INPUT_PROGRAM: ${{ inputs.program }}
