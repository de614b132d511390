#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <map>
#include <stdexcept>

#include "benchmarks/keys/contender.hpp"
#include "stack/keys/key_issuer.hpp"

namespace mcptt::bench {
namespace {

constexpr int rounds = 51;
constexpr double least_lead = 3;

double cpu_milliseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
}

class Timings {
 public:
  void measure(std::string_view operation, const auto& work) {
    const double start = cpu_milliseconds();
    work();
    samples_[operation].push_back(cpu_milliseconds() - start);
  }

  double median(std::string_view operation) const {
    auto sorted = samples_.at(operation);
    std::sort(sorted.begin(), sorted.end());
    return sorted[sorted.size() / 2];
  }

 private:
  std::map<std::string_view, std::vector<double>> samples_;
};

struct Side {
  std::unique_ptr<Contender> contender;
  Timings timings;
};

// Each side opens what the other made, so the two are also shown to agree.
void exchange(Side& sender, Side& receiver) {
  const std::string secret(keys::Secret::random(keys::sakke::secret_size).view());
  std::string sent;
  std::string signature;
  std::string recovered;
  sender.timings.measure("encapsulate", [&] { sent = sender.contender->encapsulate(secret); });
  sender.timings.measure("sign", [&] { signature = sender.contender->sign(sent); });
  receiver.timings.measure("verify", [&] { receiver.contender->verify(sent, signature); });
  receiver.timings.measure("recover", [&] { recovered = receiver.contender->recover(sent); });
  if (recovered != secret) throw std::runtime_error("another secret was recovered");
}

void report_costs_of_a_new_key(const keys::KeyIssuer& issuer, const Material& material) {
  Timings timings;
  for (int round = 0; round < rounds / 5; ++round) {
    std::unique_ptr<Contender> fresh;
    timings.measure("issue", [&] { issuer.issue("sip:someone@example.org", 1); });
    timings.measure("check", [&] { fresh = make_ours(material); });
    const auto sent = fresh->encapsulate(std::string(keys::sakke::secret_size, 'k'));
    timings.measure("first", [&] { fresh->recover(sent); });
  }
  fmt::print(
      "Once for each key: {:.1f} ms to issue it, {:.1f} ms to check it, {:.1f} ms for its first recovery.\n",
      timings.median("issue"), timings.median("check"), timings.median("first"));
}

void print_table(const Side& ours, const Side& theirs) {
  fmt::print("\nMedian CPU time of {} rounds, in ms\n{:<12}{:>9}{:>9}\n", rounds, "", "mcpttd", "wolfSSL");
  for (const std::string_view operation : {"encapsulate", "recover", "sign", "verify"}) {
    fmt::print("{:<12}{:>9.2f}{:>9}\n", operation, ours.timings.median(operation),
               theirs.contender ? fmt::format("{:.2f}", theirs.timings.median(operation)) : "-");
  }
}

bool run() {
  constexpr std::string_view user = "sip:alice@example.org";
  const auto issuer = keys::KeyIssuer::make({"kms.example.org"}, keys::MasterSecrets::generate()).value();
  const Material material{issuer.certificate(), issuer.certificate().uid_of(user, 1), issuer.issue(user, 1)};
  Side ours{make_ours(material)};
  Side theirs{make_wolfssl(material)};
  for (int round = 0; round < rounds; ++round) {
    exchange(ours, theirs.contender ? theirs : ours);
    if (theirs.contender) exchange(theirs, ours);
  }
  print_table(ours, theirs);
  report_costs_of_a_new_key(issuer, material);
  if (!theirs.contender) return true;

  const double lead = theirs.timings.median("recover") / ours.timings.median("recover");
  fmt::print("Recovery is {:.2f} times as fast as wolfSSL's (at least {}).\n", lead, least_lead);
  if (lead < least_lead) fmt::print("FAILED: recovery is too slow.\n");
  return lead >= least_lead;
}

}  // namespace
}  // namespace mcptt::bench

int main() {
  try {
    return mcptt::bench::run() ? 0 : 1;
  } catch (const std::exception& error) {
    fmt::print(stderr, "FAILED: {}\n", error.what());
    return 1;
  }
}
