# Turns the text of --help into a manual page. Variables: name, version, and see_also (page names).
#
# The text is a summary, a usage line, and blocks between empty lines. A block whose first line ends
# in a colon is a list of options or commands, or holds examples. Any other block is prose.

function escaped(text,    result, i, c) {
  result = "\\&"  # a leading dot or quote would make the line a request
  for (i = 1; i <= length(text); ++i) {
    c = substr(text, i, 1)
    result = result (c in roff ? roff[c] : c)
  }
  return result
}

function trimmed(text) {
  sub(/^ +/, "", text)
  return text
}

function end_block() {
  if (kind == "examples") examples = examples ".EE\n"
  kind = ""
}

function begin_block(line) {
  if (line ~ /^Examples?:$/) {
    kind = "examples"
    examples = examples ".EX\n"
  } else if (line ~ /:$/) {
    kind = "list"
    lists = lists ".SH \"" escaped(toupper(substr(line, 1, length(line) - 1))) "\"\n"
  } else {
    kind = "prose"
    prose = prose ".PP\n" escaped(line) "\n"
  }
}

# An entry is indented by two spaces, and two or more separate it from its description.
function add_to_list(line) {
  if (line ~ /^  [^ ]/) {
    line = trimmed(line)
    if (!match(line, /  +/)) RSTART = length(line) + 1
    lists = lists ".TP\n\\fB" escaped(substr(line, 1, RSTART - 1)) "\\fR\n"
    line = substr(line, RSTART)
  }
  if (trimmed(line) != "") lists = lists escaped(trimmed(line)) "\n"
}

BEGIN {
  roff["\\"] = "\\e"
  roff["-"] = "\\-"
  roff["'"] = "\\(aq"
  roff["\""] = "\\(dq"
  roff["`"] = "\\(ga"
  roff["~"] = "\\(ti"
  roff["^"] = "\\(ha"
}

usage == "" && /^Usage: / { usage = substr($0, length("Usage: ") + 1); next }
usage == "" { summary = summary (summary == "" ? "" : " ") $0; next }
/^ *$/ { end_block(); next }
kind == "" { begin_block($0); next }
kind == "list" { add_to_list($0); next }
kind == "examples" { examples = examples escaped(substr($0, 3)) "\n"; next }
# An indented line of prose is a command or a row of a table, and stays on a line of its own.
/^ / { prose = prose ".EX\n" escaped($0) "\n.EE\n"; next }
{ prose = prose escaped($0) "\n" }

END {
  if (usage == "") {
    print "manual.awk: the help of " name " has no line that begins with Usage:" >"/dev/stderr"
    exit 1
  }
  end_block()
  sub(/^Permea: /, "", summary)
  sub(/\.$/, "", summary)
  print ".TH \"" toupper(name) "\" 1 \"\" \"" version "\" \"Permea\"\n.nr HY 0\n.nh\n.ad l"
  print ".SH NAME\n" name " \\- " substr(escaped(summary), 3)
  print ".SH SYNOPSIS\n" escaped(usage)
  if (prose != "") printf ".SH DESCRIPTION\n%s", substr(prose, length(".PP\n") + 1)
  printf "%s", lists
  if (examples != "") printf ".SH EXAMPLES\n%s", examples
  print ".SH \"SEE ALSO\""
  count = split(see_also, pages, " ")
  for (i = 1; i <= count; ++i) print ".BR " pages[i] " (1)" (i < count ? "," : "")
}
