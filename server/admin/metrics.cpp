#include "server/admin/metrics.hpp"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <limits>

namespace mcptt::server {
namespace {

using prometheus::MetricType;

// The node counts in plain integers on its own loop; a scrape copies them out.
class Scrape {
 public:
  Scrape& counter(const std::string& name, std::string help) {
    return family(name, std::move(help), MetricType::Counter);
  }
  Scrape& gauge(const std::string& name, std::string help) {
    return family(name, std::move(help), MetricType::Gauge);
  }

  Scrape& is(std::uint64_t value) {
    auto& metric = families_.back().metric.emplace_back();
    metric.counter.value = metric.gauge.value = static_cast<double>(value);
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
    families_.push_back({"mcptt_" + name, std::move(help), type, {}});
    return *this;
  }

  std::vector<prometheus::MetricFamily> families_;
};

void add_calls(Scrape& scrape, const CallStatistics& calls) {
  scrape.counter("calls_total", "Calls that are over, by outcome.");
  for (std::size_t i = 0; i < outcome_names.size(); ++i) {
    scrape.with("outcome", outcome_names.at(i), calls.by_outcome.at(i));
  }
  scrape.counter("call_refusals_total", "Calls refused with a warning of TS 24.379 4.4.");
  for (const auto& [warning, count] : calls.by_warning) {
    scrape.with("warning", std::to_string(static_cast<int>(warning)), count);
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
  scrape.counter("socket_drops_total", "Datagrams lost to a full receive buffer.")
      .with("socket", "sip", node.endpoint().transport().socket_drops())
      .with("socket", "media", media.socket_drops);
}

}  // namespace

void get_metrics(Exchange exchange) {
  on_signalling_loop(std::move(exchange), [](Exchange& request) {
    Scrape scrape;
    add_calls(scrape, request.node.call_statistics());
    add_tables(scrape, request.node);
    add_faults(scrape, request.node);
    add_next_hops(scrape, request.node);
    add_protection(scrape, request.node);
    add_media(scrape, request.node);
    scrape.counter("log_dropped_lines_total", "Log lines lost to a slow reader.").is(request.log.dropped());
    request.respond({.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = scrape.text()});
  });
}

}  // namespace mcptt::server
