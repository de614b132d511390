#include "tests/files/postgres.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <grp.h>
#include <pwd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>
#include <random>
#include <stdexcept>
#include <thread>

#include "stack/base/file.hpp"

namespace mcptt::test {
namespace {

namespace fs = std::filesystem;
using Command = std::vector<std::string>;

std::string postgres_program(const std::string& name) {
  fs::path newest;
  std::error_code absent;
  for (const auto& version : fs::directory_iterator("/usr/lib/postgresql", absent)) {
    if (fs::exists(version.path() / "bin/initdb")) newest = std::max(newest, version.path());
  }
  if (newest.empty()) throw std::runtime_error("the package postgresql is not installed");
  return newest / "bin" / name;
}

// PostgreSQL refuses to run as root.
std::pair<uid_t, gid_t> server_account() {
  if (geteuid() != 0) return {geteuid(), getegid()};
  const passwd* nobody = getpwnam("nobody");
  if (nobody == nullptr) throw std::runtime_error("there is no user nobody");
  return {nobody->pw_uid, nobody->pw_gid};
}

void hand_to_server(const std::string& folder) {
  const auto [user, group] = server_account();
  bool done = chown(folder.c_str(), user, group) == 0;
  for (const auto& entry : fs::recursive_directory_iterator(folder))
    done = done && lchown(entry.path().c_str(), user, group) == 0;
  if (!done) throw std::runtime_error("cannot change the owner of " + folder);
}

// As the server's user, in a session of its own, writing to the file `log` in `folder`.
pid_t spawn_in(const TemporaryFolder& folder, Command command, int input = -1) {
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](auto& word) { return word.data(); });
  const auto [user, group] = server_account();
  const auto path = folder.path();
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot start " + command[0]);
  if (child > 0) return child;
  setsid();
  if (geteuid() == 0 && (setgroups(0, nullptr) != 0 || setgid(group) != 0 || setuid(user) != 0)) _exit(126);
  if (chdir(path.c_str()) != 0) _exit(126);
  dup2(input >= 0 ? input : open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(open("log", O_WRONLY | O_CREAT | O_APPEND, 0600), STDOUT_FILENO);
  dup2(STDOUT_FILENO, STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
  execvp(words[0], words.data());
  _exit(127);
}

void run_in(const TemporaryFolder& folder, const Command& command) {
  int status = -1;
  waitpid(spawn_in(folder, command), &status, 0);
  if (status != 0)
    throw std::runtime_error(command[0] + " failed: " + read_file(folder.path("log")).value_or(""));
}

void initialise_data(const TemporaryFolder& folder) {
  run_in(folder,
         {postgres_program("initdb"), "--pgdata=data", "--no-sync", "--username=postgres", "--no-locale",
          "--encoding=UTF8", "--wal-segsize=1", "--auth-local=trust", "--auth-host=scram-sha-256"});
  const auto statements = fmt::format(
      "CREATE ROLE mcptt LOGIN PASSWORD '{}'\n"
      "ALTER DATABASE postgres RENAME TO mcptt\n"
      "ALTER DATABASE mcptt OWNER TO mcptt\n",
      Postgres::password);
  run_in(folder, {"sh", "-c", R"(printf %s "$1" | "$0" --single -F -D data -c exit_on_error=on template1)",
                  postgres_program("postgres"), statements});
}

}  // namespace

Postgres::Postgres()
    : settings_{"listen_addresses=127.0.0.1",
                "unix_socket_directories=" + folder_.path(),
                "fsync=off",
                "shared_buffers=32MB",
                "max_connections=40",

                "dynamic_shared_memory_type=mmap"} {
  make_data_folder();
  // Below the ports of outgoing connections, one of which could take it while the server is stopped.
  std::random_device random;
  for (int tries = 0; tries < 10 && server_ == 0; ++tries) {
    port_ = std::uniform_int_distribution(10'000, 19'999)(random);
    try_start();
  }
  if (server_ == 0) throw std::runtime_error("PostgreSQL did not start: " + contents_of(folder_.path("log")));
  start_guard();
}

Postgres::~Postgres() {
  stop();
  close(guard_pipe_);
  waitpid(guard_, nullptr, 0);
}

std::string Postgres::url() const {
  return fmt::format("postgresql://mcptt:{}@127.0.0.1:{}/mcptt", password, port_);
}

void Postgres::stop() {
  if (server_ == 0) return;
  thaw();
  kill(server_, SIGQUIT);
  waitpid(std::exchange(server_, 0), nullptr, 0);
}

void Postgres::start() {
  if (server_ == 0 && !try_start())
    throw std::runtime_error("PostgreSQL did not start: " + contents_of(folder_.path("log")));
}

void Postgres::freeze() const {
  if (server_ == 0) throw std::logic_error("a stopped PostgreSQL cannot be frozen");
  kill(server_, SIGSTOP);
  // From here on it makes no more children.
  siginfo_t stopped{};
  waitid(P_PID, static_cast<id_t>(server_), &stopped, WSTOPPED | WEXITED | WNOWAIT);
  run_in(folder_, {"pkill", "-STOP", "--parent", std::to_string(server_)});
}

void Postgres::thaw() const {
  if (server_ == 0) return;
  waitpid(spawn_in(folder_, {"pkill", "-CONT", "--parent", std::to_string(server_)}), nullptr, 0);
  kill(server_, SIGCONT);
}

void Postgres::serve_tls(const CertificateFiles& files) {
  stop();
  folder_.write("data/server.crt", contents_of(files.certificate));
  fs::permissions(folder_.write("data/server.key", contents_of(files.key)),
                  fs::perms::owner_read | fs::perms::owner_write);
  hand_to_server(folder_.path());
  settings_.emplace_back("ssl=on");
  start();
}

// initdb takes far longer than a copy, so the build folder keeps what it made.
void Postgres::make_data_folder() const {
  const auto installed = fs::last_write_time(postgres_program("postgres")).time_since_epoch().count();
  const auto kept =
      fmt::format("{}/initdb-{}-{:x}", MCPTT_BINARY_DIR, geteuid(), static_cast<std::uint64_t>(installed));
  const bool is_kept = fs::exists(kept);
  if (is_kept) fs::copy(kept, folder_.path("data"), fs::copy_options::recursive);
  hand_to_server(folder_.path());
  if (is_kept) return;
  initialise_data(folder_);
  // Other test programs may be doing the same, and must see a whole copy or none.
  const auto draft = fmt::format("{}.{}", kept, getpid());
  std::error_code failed;
  fs::copy(folder_.path("data"), draft, fs::copy_options::recursive, failed);
  if (!failed) fs::rename(draft, kept, failed);
  fs::remove_all(draft, failed);
}

// A shell that waits for the end of a pipe which only this program holds, and then clears away what is left.
void Postgres::start_guard() {
  constexpr auto script = R"(
read -r _
if read -r server <data/postmaster.pid; then
  pkill -CONT --parent "$server"
  kill -CONT "$server"
  kill -QUIT "$server"
  for _ in $(seq 100); do [ -e data/postmaster.pid ] && sleep 0.1; done
fi
rm -rf "$0")";
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    stop();
    throw std::runtime_error("cannot make a pipe");
  }
  guard_ = spawn_in(folder_, {"sh", "-c", script, folder_.path()}, ends[0]);
  close(ends[0]);
  guard_pipe_ = ends[1];
}

bool Postgres::try_start() {
  Command command{postgres_program("postgres"), "-D", "data", "-p", std::to_string(port_)};
  for (const auto& setting : settings_) command.insert(command.end(), {"-c", setting});
  server_ = spawn_in(folder_, command);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (std::chrono::steady_clock::now() < deadline) {
    if (waitpid(server_, nullptr, WNOHANG) != 0) {
      server_ = 0;
      return false;
    }
    const auto state = read_file(folder_.path("data/postmaster.pid")).value_or("");
    if (state.starts_with(fmt::format("{}\n", server_)) && state.find("\nready") != std::string::npos)
      return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  stop();
  return false;
}

}  // namespace mcptt::test
