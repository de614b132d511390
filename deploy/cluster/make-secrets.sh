#!/usr/bin/env bash
# Makes the secrets of compose.yaml in the folder "secrets", with SIP passwords for the sample users. What is there stays.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

# The folder keeps others out. The files must be open to the containers' users, whose IDs are not ours.
install -d -m 700 secrets
cd secrets
umask 022
users=(alice bob carol dave)
for file in admin.token read.token token.secret database.password "${users[@]/%/.password}"; do
  [[ -e $file ]] || { od -An -N32 -tx1 /dev/urandom | tr -d ' \n' && echo; } >"$file"
done
if [[ ! -e subscribers ]]; then
  echo 'username(string) password(string)' >subscribers
  for user in "${users[@]}"; do echo "$user:$(<"$user.password")"; done >>subscribers
fi
