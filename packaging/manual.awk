# Prepares one "## " section of a page under docs/, named by -v section=TITLE, for lowdown's man output. A table
# becomes a list of definitions, since its rows are too wide for a terminal, and a link becomes its text.

/^## / { wanted = (substr($0, 4) == section) }
!wanted { next }

{
  while (match($0, /\[[^][]+\]\([^)]+\)/)) {
    link = substr($0, RSTART + 1, RLENGTH - 1)
    $0 = substr($0, 1, RSTART - 1) substr(link, 1, index(link, "](") - 1) substr($0, RSTART + RLENGTH)
  }
}

/^##+ / { sub(/^#/, ""); print (/^# / ? toupper($0) : $0); next }

/^\|/ {
  columns = split(substr($0, 3, length($0) - 3), cell, / \|( |$)/)
  gsub(/\\\|/, "|", cell[1])
  gsub(/\\\|/, "|", cell[columns])
  if (++row == 1) has_default = (cell[2] == "Default")
  if (row <= 2) next
  print cell[1] (has_default ? " (" (cell[2] ~ /^required/ ? "" : "default: ") cell[2] ")" : "") (cell[columns] ? "\n: " cell[columns] : "") "\n"
  next
}

{ row = 0; print }
