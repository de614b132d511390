#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "tests/files/certificates.hpp"
#include "tests/files/files.hpp"

namespace mcptt::test {

// A private PostgreSQL from Debian's package, with a folder and a loopback port of its own. It starts with
// one empty database, and ends with this object or, if the test program dies, with that. Failures throw.
class Postgres {
 public:
  static constexpr std::string_view password = "hunter2";

  Postgres();
  Postgres(const Postgres&) = delete;
  Postgres& operator=(const Postgres&) = delete;
  ~Postgres();

  // For the database's owner, who is no superuser. Both the role and the database are named mcptt.
  std::string url() const;
  int port() const { return port_; }

  // Runs statements as the superuser. Gives the rows of the last, a line for each, with | between columns.
  std::string sql(const std::string& statements) const;

  // As in a power cut: connections break, and what was committed is there after start().
  void stop();
  // On the same port. Returns once it takes connections.
  void start();

  // SIGSTOP for all its processes: connections stay open, and nothing answers.
  void freeze() const;
  void thaw() const;

  // Every write to the tables that exist now fails with SQLSTATE 53100, as on a full disk. Reads go on.
  void fill_disk() const;
  void free_disk() const;

  // Restarts it, offering TLS.
  void serve_tls(const CertificateFiles& files);

 private:
  void make_data_folder() const;
  void start_guard();
  bool try_start();

  TemporaryFolder folder_;
  std::vector<std::string> settings_;
  int port_ = 0;
  pid_t server_ = 0;
  pid_t guard_ = 0;
  int guard_pipe_ = -1;
};

}  // namespace mcptt::test
