# Draws a ladder diagram, at most 110 columns wide. `clients` holds the clients' names, the caller's first, and
# `hub` that of their server. The input is their traces in order of time, each line led by its client's number.

function repeat(character, count,    text) {
  while (count-- > 0) text = text character
  return text
}

function overwrite(line, column, text) {
  line = line repeat(" ", column - 1 - length(line))
  return substr(line, 1, column - 1) text substr(line, column + length(text))
}

# The caller stands to the left of the server and the others to its right. Labels lie next to the server.
function place_lifelines(    i, others, spread) {
  count = split(clients, name, " ")
  others = count > 2 ? count - 2 : 0
  spread = others * 7 < 20 ? others * 7 : 20
  gap = int((96 - spread) / 2)
  name[0] = hub
  at[1] = 12
  at[0] = at[1] + gap
  for (i = 2; i <= count; i++) at[i] = at[0] + gap + (others ? int((i - 2) * spread / others) : 0)
  for (i = 0; i <= count; i++) lifelines = overwrite(lifelines, at[i], "|")
}

# A name that would run into another goes a row lower.
function print_names(    i, row, rows, column, text, heading) {
  rows = 1
  heading[1] = "     ms"
  for (i = 0; i <= count; i++) {
    text = substr(name[i], 1, 9)
    column = at[i] - int(length(text) / 2)
    row = 1
    while (row <= rows && substr(heading[row], column - 1, length(text) + 2) ~ /[^ ]/) row++
    if (row > rows) rows = row
    heading[row] = overwrite(heading[row], column, text)
  }
  for (row = 1; row <= rows; row++) print heading[row]
}

function print_rung(milliseconds, client, sent, stroke, label,    left, right, line) {
  left = client == 1 ? at[1] : at[0]
  right = client == 1 ? at[0] : at[client]
  line = overwrite(lifelines, left + 1, repeat(stroke, right - left - 1))
  line = (client == 1) == sent ? overwrite(line, right - 1, ">") : overwrite(line, left + 1, "<")
  sub(/Answer-Mode: |Event: poc-settings, /, "", label)
  if (length(label) > gap - 5) sub(/ [^,]*, warning/, ", warning", label)
  if (length(label) > gap - 5) gsub(/[(),]/, "", label)
  label = " " substr(label, 1, gap - 5) " "
  line = overwrite(line, left + 1 + int((gap - 1 - length(label)) / 2), label)
  print overwrite(line, 1, sprintf("%7.1f", milliseconds))
}

BEGIN {
  FS = "\t"
  strokes["sip"] = "-"
  strokes["session"] = "~"
  strokes["floor"] = "."
  strokes["speech"] = "="
  place_lifelines()
  print_names()
}

# Logging on and off is left out, unless it brings a key or `log_on` is set.
$5 ~ /^(REGISTER|PUBLISH \(Event: poc-settings)/ { hidden[$6] = !log_on && $5 !~ /CSK/ }

$5 == "INVITE (pre-established session)" { sessions[$6] = 1 }
$5 == "BYE" && $6 in sessions { $5 = "BYE (session)" }

!hidden[$6] {
  if (!origin) origin = $2
  print_rung(($2 - origin) * 1000, $1 + 0, $3 == "sent", strokes[$4], $5)
}
