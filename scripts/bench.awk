# Reads two samples of the server's CPU, and then the statistics of SIPp's caller and callee. Prints the microseconds
# per call between the samples, and for the whole load its calls, failed calls and retransmissions.

# SIPp writes a row each second; between rows its rate is steady.
function calls_begun_by(time,    row) {
  if (time <= row_time[1]) return 0
  for (row = 2; row <= rows; row++) {
    if (time > row_time[row]) continue
    return begun[row] - (begun[row] - begun[row - 1]) * (row_time[row] - time) / (row_time[row] - row_time[row - 1])
  }
  return begun[rows]
}

FILENAME == ARGV[1] {
  sample_time[FNR] = $1
  ticks[FNR] = $2
  next
}

{ fields = split($0, field, ";") }

FNR == 1 {
  for (i = 1; i <= fields; i++) column[field[i]] = i
  next
}

{
  completed[FILENAME] = field[column["SuccessfulCall(C)"]] + 0
  retransmitted[FILENAME] = field[column["Retransmissions(C)"]]
}

FILENAME == ARGV[2] {
  split(field[column["CurrentTime"]], date_time_epoch, "\t")
  row_time[++rows] = date_time_epoch[3] + 0
  begun[rows] = field[column["OutgoingCall(C)"]]
}

END {
  measured = calls_begun_by(sample_time[2]) - calls_begun_by(sample_time[1])
  cost = measured > 0 ? (ticks[2] - ticks[1]) / hertz * 1e6 / measured : 0
  fewest = completed[ARGV[2]] < completed[ARGV[3]] ? completed[ARGV[2]] : completed[ARGV[3]]
  printf "%.1f %d %d %d\n", cost, calls, calls - fewest, retransmitted[ARGV[2]] + retransmitted[ARGV[3]]
}
