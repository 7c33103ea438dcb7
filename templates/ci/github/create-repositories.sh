#!/usr/bin/env bash
# Creates each student's private repository with the GitHub CLI, and invites those whose username is in
# repositories.csv. A repository that exists is left as it is, so this is safe to run again.
set -u
status=0

create() {
  gh repo view "$1/$2" > /dev/null 2>&1 || gh repo create "$1/$2" --private || { status=1; return; }
  if [ -n "$3" ]; then
    gh api --hostname "$1" --method PUT --silent "repos/$2/collaborators/$3" || status=1
  else
    echo "Nobody was invited to $2: repositories.csv has no username for it." >&2
  fi
}

{% for arguments in repositories %}
create {{ arguments }}
{% else %}
echo "course.toml names no repositories. Name them under [ci], and run polhode ci again." >&2
status=2
{% endfor %}
exit "$status"
