if [ -f "collected/$ASSIGNMENT/record.json" ]; then
  git config user.name polhode
  git config user.email polhode@localhost
  git add -- "collected/$ASSIGNMENT"
  git diff --cached --quiet || git commit --quiet --message "Collect $ASSIGNMENT [skip ci]"
  tries=0
  until git pull --quiet --rebase "$remote" "$BRANCH" && git push --quiet "$remote" "HEAD:refs/heads/$BRANCH"; do
    tries=$((tries + 1))
    [ "$tries" -lt 5 ] || exit 1
    sleep 5
  done
fi
