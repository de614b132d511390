# Prints and judges what bench_users.sh has noted. The first line of each kind is for two users on SQLite.
#   memory USERS SECONDS KILOBYTES SECONDS KILOBYTES      with profiles alone, and then with a binding each
#   turn DATABASE USERS CALLS COMPLETED RETRANSMISSIONS
#   cpu DATABASE USERS MICROSECONDS MEASURED-CALLS FLOOR-GRANTS LOST-RECORDS

BEGIN {
  most_bytes = 1500
  most_cpu = 1.15
  # From the first size to a later one, for each user. The margins are for noise, and the steps in which tables grow.
  most_memory_growth = 1.05
  most_time_growth = 1.25
  memory_form = "%9s %11s %9s %12s %15s %18s\n"
  cpu_form = "%-10s %9s %12s %6s %7s %7s %16s %13s\n"
}

function fault(text) { faults = faults "FAILED: " text "\n" }

$1 == "memory" && memory == "" {
  memory = sprintf(memory_form, "users", "start-up s", "memory MB", "us per user", "bytes per user", "bytes per binding")
  memory = memory sprintf(memory_form, $2, sprintf("%.2f", $3), int($4 / 1000 * 1.024), "-", "-", "-")
  base_seconds = $3
  base_kilobytes = $4
  next
}

$1 == "memory" {
  time = ($3 - base_seconds) * 1e6 / $2
  bytes = ($4 - base_kilobytes) * 1024 / $2
  memory = memory sprintf(memory_form, $2, sprintf("%.2f", $3), int($4 / 1000 * 1.024), sprintf("%.1f", time), int(bytes),
                          int(($6 - $4) * 1024 / $2))
  if (bytes > most_bytes) fault("each of " $2 " users takes more than " most_bytes " bytes.")
  if (sizes++ == 0) {
    first_time = time
    first_bytes = bytes
  } else {
    if (time > first_time * most_time_growth) fault("start-up time grows faster than the users, at " $2 ".")
    if (bytes > first_bytes * most_memory_growth) fault("memory grows faster than the users, at " $2 ".")
  }
}

$1 == "turn" {
  calls[$2, $3] += $4
  failed[$2, $3] += $4 - $5
  repeated[$2, $3] += $6
}

$1 == "cpu" {
  cost = $4 / $5
  if (cpu == "") {
    cpu = sprintf(cpu_form, "database", "users", "us per call", "ratio", "calls", "failed", "retransmissions", "floor grants")
    base_cost = cost
    if (base_cost == 0) fault("the load was too small to measure.")
  }
  ratio = base_cost > 0 ? cost / base_cost : 0
  cpu = cpu sprintf(cpu_form, $2, $3, sprintf("%.1f", cost), sprintf("%.2f", ratio), calls[$2, $3], failed[$2, $3],
                    repeated[$2, $3], $6)
  which = " with " $3 " users on " $2 "."
  if (ratio > most_cpu) fault("the ratio is above " most_cpu which)
  if (failed[$2, $3] > 0) fault(failed[$2, $3] " calls did not complete" which)
  if ($7 > 0) fault($7 " call records were lost" which)
}

END {
  if (memory != "") printf "\n%s", memory
  if (cpu != "") printf "\n%s", cpu
  if (faults != "") printf "\n%s", faults
  exit faults != ""
}
