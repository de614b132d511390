# Turns what --help prints into the body of a man page. With -v command=NAME, it is that subcommand's part.

function roff(text) {
  gsub(/\\/, "\\e", text)
  gsub(/-/, "\\-", text)
  gsub(/'/, "\\(aq", text)
  return "\\&" text
}

function end_example() {
  if (in_example) print ".EE\n.RE"
  in_example = 0
}

NR == 1 { print (command ? ".SS " roff(command) : ".SH DESCRIPTION") }

/^$/ { end_example(); in_list = 0; print_break = 1; next }

/^Usage: / { print ".PP\n.B " roff(substr($0, 8)); print_break = 1; next }

# A heading that is followed by terms, each with its meaning from column 31 or on the next line.
/^[A-Z][A-Za-z ]*:$/ && !/^Example/ {
  end_example()
  in_list = 1
  heading = substr($0, 1, length($0) - 1)
  next
}

in_list && /^  [^ ]/ {
  if (command && /^  -h,--help/) next
  if (heading && !command) print ".SH " toupper(heading)
  heading = ""
  term = substr($0, 3)
  meaning = ""
  if (match(term, /  +/)) {
    meaning = substr(term, RSTART + RLENGTH)
    term = substr(term, 1, RSTART - 1)
  } else if (length($0) > 30 && substr($0, 30, 1) == " " && $0 !~ /^  -/) {
    meaning = substr($0, 31)
    term = substr($0, 3, 27)
  }
  gsub(/,-/, ", -", term)
  print ".TP\n\\fB" roff(term) "\\fR"
  if (meaning) print roff(meaning)
  next
}

in_list && /^ / { sub(/^ +/, ""); print roff($0); next }

/^ / {
  if (!in_example) print ".PP\n.RS 2\n.EX"
  in_example = 1
  print roff(substr($0, 3))
  next
}

{
  end_example()
  if (print_break || in_list) print ".PP"
  print_break = in_list = 0
  print roff($0)
}

END { end_example() }
