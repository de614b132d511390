#include "server/mcpttd/serve.hpp"

#include <sched.h>
#include <sys/resource.h>

#include <list>

#include "db/store_thread.hpp"
#include "server/admin/api.hpp"
#include "server/mcpttd/reload.hpp"
#include "server/mcpttd/supervisor.hpp"
#include "server/mcpttd/xcap_service.hpp"
#include "server/node/node.hpp"
#include "stack/base/file.hpp"
#include "stack/kms_client/key_fetcher.hpp"
#include "stack/net/loop_thread.hpp"
#include "stack/net/machine.hpp"
#include "stack/net/stderr_log.hpp"

namespace mcptt::server {
namespace {

// No SIP or floor timer is shorter than half a second, and each wake-up saved is CPU saved.
constexpr Duration timer_slack = 10ms;

std::size_t media_workers(const config::Settings& settings) {
  cpu_set_t usable;
  const int cores = sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable) : 1;
  return settings.media.workers.value_or(static_cast<std::size_t>(cores - 1));
}

// Log-ins can wait; calls and speech cannot. On Linux this is the calling thread's priority alone.
void yield_to_other_threads() { setpriority(PRIO_PROCESS, 0, 10); }

// The token is read anew each time, so whatever renews it need only replace the file.
std::unique_ptr<kms::KeyFetcher> key_fetcher(const config::Settings& settings, Loop& signalling) {
  if (!settings.security) return nullptr;
  const auto& security = *settings.security;
  return std::make_unique<kms::KeyFetcher>(signalling, security.kms, security.identity,
                                           [&path = security.kms_token_file] { return read_secret(path); });
}

LogLine started(const Node& node, const Address& admin, const XcapService& xcap, std::size_t workers) {
  std::string listening;
  for (const auto& where : node.listening()) (listening += listening.empty() ? "" : ",") += where.to_string();
  LogLine line("started");
  line.add("version", MCPTT_VERSION).add("mode", node.settings().ims ? "ims" : "standalone");
  line.add("sip", listening).add("admin", admin.to_string()).add("media_workers", std::to_string(workers));
  if (xcap.listener) line.add("xcap", xcap.listener->local().to_string());
  line.add("users", std::to_string(node.directory().users()))
      .add("bindings", std::to_string(node.bindings().size()));
  return line;
}

// The first signal drains the node, and the second does not wait.
void terminate(Node& node, net::EventLoop& signalling, Log& log) {
  if (node.is_draining()) {
    node.shut_down();
    return signalling.stop();
  }
  log.write(Severity::info, LogLine("draining").add("calls", std::to_string(node.calls().size())));
  // So that the unit's time-out need not follow cluster.drain.
  const std::chrono::microseconds needed = node.settings().cluster.drain + 30s;
  tell_supervisor("STOPPING=1\nEXTEND_TIMEOUT_USEC=" + std::to_string(needed.count()), log);
  node.drain([&signalling] { signalling.stop(); });
}

}  // namespace

Result<> serve(const std::string& path, const config::Reading& at_start) {
  const auto& settings = at_start.settings;
  net::raise_descriptor_limit();
  net::StderrLog log(settings.log.level);
  // A SIGHUP that comes while the users are loading waits for this loop to run.
  net::EventLoop reload_loop(log);
  std::optional<Reload> reload;
  reload_loop.on_hangup_signal([&] { reload->run(); });
  net::EventLoop admin_loop(log);
  net::EventLoop xcap_loop(log);
  net::EventLoop signalling(log, timer_slack);
  std::list<net::EventLoop> workers;
  std::vector<Loop*> worker_loops;
  while (workers.size() < media_workers(settings))
    worker_loops.push_back(&workers.emplace_back(log, timer_slack));
  std::list<net::EventLoop> key_workers;
  std::vector<Loop*> key_loops;
  while (settings.security && key_workers.size() < settings.security->key_threads)
    key_loops.push_back(&key_workers.emplace_back(log));

  const auto store = db::open_store(settings.database.url);
  if (!store) return fail("database.url: " + store.error().message);
  auto stored = load_stored_state(**store, log);
  if (!stored) return fail("database.url: " + stored.error().message);
  const auto start = settings.security ? (*store)->count_start() : stored->start;
  if (!start) return fail("database.url: " + start.error().message);
  stored->start = *start;
  auto nodes = (*store)->nodes();
  if (!nodes) return fail("database.url: " + nodes.error().message);
  const auto store_thread = db::start_store_thread(**store, signalling, settings.database.queue, &log);

  const auto own_keys = key_fetcher(settings, signalling);
  const auto node =
      Node::start(settings,
                  {signalling, worker_loops, *store_thread, log, own_keys ? own_keys->source() : nullptr,
                   key_loops, std::move(*nodes), [] { return std::chrono::steady_clock::now(); }},
                  std::move(*stored));
  if (!node) return fail(node);
  const auto admin_tokens =
      std::make_shared<AdminTokens>(AdminTokens{settings.admin.token, settings.admin.read_token});
  const auto admin =
      http::Listener::open(admin_loop, settings.admin.listen, admin_api(**node, log, admin_tokens), {},
                           settings.admin.credentials);
  if (!admin) return fail("admin.listen: " + admin.error().message);
  const auto xcap = XcapService::open(**node, xcap_loop, log);
  if (!xcap) return fail(xcap);
  TokenKeys token_keys(**node, xcap->documents.get(), log);
  reload.emplace(
      path, at_start,
      Reload::Receivers{**node, xcap->documents.get(), token_keys, admin_loop, *admin_tokens, log});

  signalling.on_termination_signal([&] { terminate(**node, signalling, log); });
  log.write(Severity::info, started(**node, (*admin)->local(), *xcap, workers.size()));

  std::list<net::LoopThread> threads;
  threads.emplace_back(reload_loop, "reload");
  threads.emplace_back(admin_loop, "admin");
  if (xcap->listener) {
    xcap_loop.post(yield_to_other_threads);
    threads.emplace_back(xcap_loop, "xcap");
  }
  for (auto& worker : workers) threads.emplace_back(worker, "media");
  for (auto& worker : key_workers) {
    worker.post(yield_to_other_threads);
    threads.emplace_back(worker, "keys");
  }
  tell_supervisor("READY=1", log);
  signalling.run();
  log.write(Severity::info, LogLine("stopped"));
  return {};
}

}  // namespace mcptt::server
