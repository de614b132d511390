#include "server/admin/metrics.hpp"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <algorithm>
#include <limits>

#include "server/admin/process_usage.hpp"

namespace mcptt::server {
namespace {

using prometheus::MetricType;

// The node counts in plain integers on its own loop; a scrape copies them out.
class Scrape {
 public:
  explicit Scrape(std::string prefix) : prefix_(std::move(prefix)) {}

  Scrape& counter(const std::string& name, std::string help) {
    return family(name, std::move(help), MetricType::Counter);
  }
  Scrape& gauge(const std::string& name, std::string help) {
    return family(name, std::move(help), MetricType::Gauge);
  }

  Scrape& is(std::uint64_t value) { return measures(static_cast<double>(value)); }

  // Without a value there is no series.
  Scrape& measures(std::optional<double> value) {
    if (!value) return *this;
    auto& metric = families_.back().metric.emplace_back();
    metric.counter.value = metric.gauge.value = *value;
    return *this;
  }

  Scrape& with(std::string label, std::string_view text, std::uint64_t value) {
    is(value).families_.back().metric.back().label = {{std::move(label), std::string(text)}};
    return *this;
  }

  void histogram(const std::string& name, std::string help, std::span<const double> bounds,
                 std::span<const std::uint64_t> counts, double sum) {
    auto& histogram =
        family(name, std::move(help), MetricType::Histogram).families_.back().metric.emplace_back().histogram;
    histogram.sample_sum = sum;
    for (std::size_t i = 0; i < counts.size(); ++i) {
      histogram.sample_count += counts[i];
      histogram.bucket.push_back(
          {histogram.sample_count, i < bounds.size() ? bounds[i] : std::numeric_limits<double>::infinity()});
    }
  }

  std::string text() const { return prometheus::TextSerializer().Serialize(families_); }

 private:
  Scrape& family(const std::string& name, std::string help, MetricType type) {
    families_.push_back({prefix_ + name, std::move(help), type, {}});
    return *this;
  }

  std::string prefix_;
  std::vector<prometheus::MetricFamily> families_;
};

void add_calls(Scrape& scrape, const CallStatistics& calls) {
  scrape.counter("calls_total", "Calls that are over, by outcome.");
  for (std::size_t i = 0; i < outcome_names.size(); ++i) {
    scrape.with("outcome", outcome_names.at(i), calls.by_outcome.at(i));
  }
  scrape.counter("call_refusals_total", "Calls refused with a warning of TS 24.379 4.4.");
  // Each starts at 0, or else increase() would miss its first refusal.
  for (const auto& known : sip::warning_table()) {
    const auto counted = calls.by_warning.find(known.warning);
    scrape.with("warning", std::to_string(static_cast<int>(known.warning)),
                counted == calls.by_warning.end() ? 0 : counted->second);
  }
  scrape.histogram("call_setup_seconds", "From the caller's INVITE until the callee rang or answered.",
                   CallStatistics::setup_bounds, calls.setup_times, calls.setup_seconds);
}

void add_tables(Scrape& scrape, const Node& node) {
  const TableSizes sizes = node.table_sizes();
  scrape.gauge("table_entries", "Entries in each of the node's tables.")
      .with("table", "users", node.directory().users())
      .with("table", "bindings", node.bindings().size())
      .with("table", "client_keys", node.client_keys().size())
      .with("table", "key_queue", node.key_uploads().waiting())
      .with("table", "activations", node.activations().size())
      .with("table", "emergencies", node.emergencies())
      .with("table", "calls", sizes.calls)
      .with("table", "sessions", sizes.sessions)
      .with("table", "dialogs", sizes.dialogs)
      .with("table", "transactions", sizes.transactions)
      .with("table", "subscriptions", sizes.subscriptions)
      .with("table", "media_legs", sizes.media_legs)
      .with("table", "grants", sizes.grants)
      .with("table", "connections", node.endpoint().transport().connections())
      .with("table", "store_queue", node.store().queue_length());
}

void add_overload(Scrape& scrape, const Node& node, std::chrono::duration<double> lag) {
  const auto& settings = node.settings();
  scrape.gauge("table_capacity", "The most entries that the settings allow in a table.")
      .with("table", "store_queue", settings.database.queue)
      .with("table", "connections", settings.sip.max_connections);
  if (settings.limits.calls != 0) scrape.with("table", "calls", settings.limits.calls);
  if (settings.security) scrape.with("table", "key_queue", settings.security->key_queue);
  scrape.counter("overload_refusals_total", "Requests that the node would not take on, by cause.")
      .with("cause", "call_limit", node.call_statistics().over_limit)
      .with("cause", "draining", node.turned_away());
  scrape.gauge("signalling_lag_seconds", "How long this scrape waited for the signalling loop.")
      .measures(lag.count());
  scrape.counter("signalling_cpu_seconds_total", "CPU time of the signalling loop's thread.")
      .measures(cpu_seconds_of_this_thread());
}

void add_node_state(Scrape& scrape, const Node& node) {
  scrape.gauge("build_info", "Always 1; the label has the version.").with("version", MCPTT_VERSION, 1);
  scrape.gauge("draining", "1 while the node waits for its last calls to end.")
      .is(node.is_draining() ? 1 : 0);
  const auto& others = node.members().all();
  const auto up = static_cast<std::size_t>(
      std::ranges::count_if(others, [](const auto& named) { return named.second->is_in_service(); }));
  scrape.gauge("cluster_members", "The cluster's other nodes, by whether they answer this one.")
      .with("state", "up", up)
      .with("state", "down", others.size() - up);
}

void add_faults(Scrape& scrape, const Node& node) {
  const auto& sip = node.endpoint().counters();
  scrape.counter("sip_malformed_total", "Malformed SIP messages, by what became of them.")
      .with("action", "answered", sip.malformed_answered)
      .with("action", "dropped", sip.malformed_dropped);
  scrape.counter("sip_untrusted_total", "Requests from outside ims.trusted.").is(sip.untrusted);
  scrape.counter("sip_stray_responses_total", "Responses that matched no transaction.")
      .is(sip.stray_responses);
  scrape.counter("authorisation_failures_total", "Service authorisations refused.")
      .is(node.authorisation_failures());
  scrape.counter("store_write_failures_total", "Changes that the store did not take.")
      .is(node.store().failed_writes());
  scrape.counter("call_records_lost_total", "Call records that the store did not take.")
      .is(node.store().lost_call_records());
  scrape.gauge("store_up", "0 while the database is stopped, hung or full.").is(node.store().is_up() ? 1 : 0);
}

void add_next_hops(Scrape& scrape, const Node& node) {
  scrape.gauge("next_hop_up", "1 while a next hop that is being probed answers.");
  for (const auto& [hop, up] : node.endpoint().next_hops().states()) scrape.with("hop", hop, up ? 1 : 0);
}

void add_protection(Scrape& scrape, const Node& node) {
  const KeyUploads& uploads = node.key_uploads();
  scrape.counter("key_uploads_total", "CSK messages: those opened, and those refused, by cause.");
  for (std::size_t i = 0; i < uploads.counts().size(); ++i)
    scrape.with("outcome", KeyUploads::outcome_names.at(i), uploads.counts().at(i));
  scrape.gauge("kms_configured", "1 when the settings name a KMS.").is(node.settings().security ? 1 : 0);
  scrape.gauge("kms_keys_valid", "1 while the server has keys from the KMS for the present.")
      .is(uploads.has_keys() ? 1 : 0);
  const auto& terms = node.client_keys().terms();
  scrape.counter("xml_refusals_total", "Bodies whose protection failed, by warning.")
      .with("warning", "139", terms.bad_signatures)
      .with("warning", "140", terms.undecryptable);
}

void add_media(Scrape& scrape, const Node& node) {
  const MediaCounters media = node.media_counters();
  scrape.counter("media_relayed_packets_total", "RTP and RTCP packets relayed.").is(media.relayed);
  scrape.counter("media_dropped_packets_total", "Media packets that went nowhere, by reason.");
  for (const auto reason : drop_reasons) scrape.with("reason", to_string(reason), media.dropped(reason));
  scrape.counter("floor_grants_total", "Times that the floor was granted.").is(media.floor_grants);
  scrape.histogram("floor_grant_seconds", "From a request for the floor until it was granted.",
                   MediaCounters::floor_grant_bounds, media.floor_grant_times, media.floor_grant_seconds);
  scrape.counter("floor_denials_total", "Requests for the floor that were denied, by cause.");
  for (std::size_t i = 0; i < floor_denial_causes.size(); ++i)
    scrape.with("cause", floor_denial_causes.at(i), media.floor_denials.at(i));
  scrape.counter("socket_drops_total", "Datagrams lost to a full receive buffer.")
      .with("socket", "sip", node.endpoint().transport().socket_drops())
      .with("socket", "media", media.socket_drops);
}

// The names that every Prometheus client library uses.
std::string process_metrics() {
  const ProcessUsage usage = process_usage();
  Scrape scrape("process_");
  scrape.counter("cpu_seconds_total", "User and system CPU time of all threads.").measures(usage.cpu_seconds);
  scrape.gauge("resident_memory_bytes", "Memory that is in RAM.").measures(usage.resident_bytes);
  scrape.gauge("virtual_memory_bytes", "Memory that is mapped.").measures(usage.virtual_bytes);
  scrape.gauge("open_fds", "Open file descriptors.").measures(usage.descriptors);
  scrape.gauge("max_fds", "The limit on open file descriptors.").measures(usage.most_descriptors);
  scrape.gauge("start_time_seconds", "When the process started, since 1970.").measures(usage.start_time);
  return scrape.text();
}

}  // namespace

void get_metrics(Exchange exchange) {
  std::string process = process_metrics();
  const auto posted = std::chrono::steady_clock::now();
  on_signalling_loop(std::move(exchange), [process = std::move(process), posted](Exchange& request) {
    const auto lag = std::chrono::steady_clock::now() - posted;
    Scrape scrape("mcptt_");
    add_node_state(scrape, request.node);
    add_calls(scrape, request.node.call_statistics());
    add_tables(scrape, request.node);
    add_overload(scrape, request.node, lag);
    add_faults(scrape, request.node);
    add_next_hops(scrape, request.node);
    add_protection(scrape, request.node);
    add_media(scrape, request.node);
    scrape.counter("log_dropped_lines_total", "Log lines lost to a slow reader.").is(request.log.dropped());
    request.respond(
        {.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = scrape.text() + process});
  });
}

}  // namespace mcptt::server
