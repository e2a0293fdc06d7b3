name: licet
description: Checks the licenses of the dependencies in your lockfiles against a policy, and annotates what is new.
branding:
  icon: check-square
  color: green

inputs:
  paths:
    description: Folders or lockfiles to check, one a line.
    default: "."
  policy:
    description: The policy's file or address. By default, the licet.toml or pyproject.toml nearest to each lockfile.
    default: ""
  org-policy:
    description: The file or address of a second policy, which the repository cannot loosen.
    default: ""
  policy-token:
    description: A token that can read the policies in other repositories. By default, `token`.
    default: ""
  policy-from:
    description: "`head`, or `base` so that a pull request cannot loosen its own policy."
    default: head
  token:
    description: The token for the check run and the comment.
    default: ${{ github.token }}
  only-new:
    description: Whether findings that the base commit already had are let through.
    default: "true"
  fail-on:
    description: "The mildest verdict that fails the step: `deny`, `review` or `never`."
    default: deny
  comment:
    description: "When to comment on a pull request: `on-findings`, `always` or `never`."
    default: on-findings
  offline:
    description: Whether to ask no registry. GitHub is still reached.
    default: "false"
  verify:
    description: Whether to confirm with the registry the licenses that the repository's own files state.
    default: "true"
  trusted-hosts:
    description: Hosts that may be asked although only the repository's files name them, one a line.
    default: ""
  sarif-file:
    description: Where to write a SARIF report. By default, none is written.
    default: ""
  deep:
    description: "Whose license files are read: those of the `changed` packages (the default), of `all`, or of `none`."
    default: ""
  name:
    description: The check run's name. By default `licet`, with the event unless that is a pull request or a merge queue.
    default: ""
  approvers:
    description: >-
      Logins, and teams as organization/team. With `policy-from: base`, a pull request's own policy applies once one of
      them, other than its author, has approved its latest commit.
    default: ""

outputs:
  verdict:
    description: "`allowed`, `review`, `denied` or `unresolved`, leaving out pre-existing findings."
    value: ${{ steps.licet.outputs.verdict }}
  packages:
    description: The number of packages in the report.
    value: ${{ steps.licet.outputs.packages }}
  denied:
    description: The number of denied packages that are not pre-existing.
    value: ${{ steps.licet.outputs.denied }}
  review:
    description: The number of packages for review that are not pre-existing.
    value: ${{ steps.licet.outputs.review }}
  unresolved:
    description: The number of unresolved packages that are not pre-existing.
    value: ${{ steps.licet.outputs.unresolved }}
  blocking:
    description: The number of packages that fail the step.
    value: ${{ steps.licet.outputs.blocking }}
  pre-existing:
    description: The number of findings that the base commit already had.
    value: ${{ steps.licet.outputs.pre-existing }}
  report:
    description: The path of the JSON report.
    value: ${{ steps.licet.outputs.report }}

runs:
  using: composite
  steps:
    - name: Restore the store
      id: restore
      continue-on-error: true
      uses: actions/cache/restore@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ runner.temp }}/licet-store
        key: licet-store-
        restore-keys: licet-store-

    # entrypoint.sh holds each of these to its pinned hash, so a tampered cache costs only a download.
    - name: Restore the wheels
      id: wheels
      continue-on-error: true
      uses: actions/cache/restore@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ runner.temp }}/licet-wheels
        key: licet-wheels-${{ runner.os }}-${{ runner.arch }}-
        restore-keys: licet-wheels-${{ runner.os }}-${{ runner.arch }}-

    - name: Check the licenses
      id: licet
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/entrypoint.sh"
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_POLICY: ${{ inputs.policy }}
        INPUT_ORG_POLICY: ${{ inputs.org-policy }}
        INPUT_POLICY_TOKEN: ${{ inputs.policy-token }}
        INPUT_POLICY_FROM: ${{ inputs.policy-from }}
        INPUT_TOKEN: ${{ inputs.token }}
        INPUT_ONLY_NEW: ${{ inputs.only-new }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_COMMENT: ${{ inputs.comment }}
        INPUT_OFFLINE: ${{ inputs.offline }}
        INPUT_VERIFY: ${{ inputs.verify }}
        INPUT_TRUSTED_HOSTS: ${{ inputs.trusted-hosts }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
        INPUT_DEEP: ${{ inputs.deep }}
        INPUT_NAME: ${{ inputs.name }}
        INPUT_APPROVERS: ${{ inputs.approvers }}
        LICET_CACHE_DIR: ${{ runner.temp }}/licet-store
        LICET_WHEEL_DIR: ${{ runner.temp }}/licet-wheels

    # actions/cache itself saves only after a job that passed. The key is a digest, so an unchanged store is skipped.
    - name: Save the store
      if: >-
        !cancelled() && steps.licet.outputs.store-key
        && steps.licet.outputs.store-key != steps.restore.outputs.cache-matched-key
      continue-on-error: true
      uses: actions/cache/save@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ runner.temp }}/licet-store
        key: ${{ steps.licet.outputs.store-key }}

    - name: Save the wheels
      if: >-
        !cancelled() && steps.licet.outputs.wheels-digest
        && !endsWith(steps.wheels.outputs.cache-matched-key, steps.licet.outputs.wheels-digest)
      continue-on-error: true
      uses: actions/cache/save@55cc8345863c7cc4c66a329aec7e433d2d1c52a9 # v6.1.0
      with:
        path: ${{ runner.temp }}/licet-wheels
        key: licet-wheels-${{ runner.os }}-${{ runner.arch }}-${{ steps.licet.outputs.wheels-digest }}
