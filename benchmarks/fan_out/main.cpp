// The server's CPU per target of a first-to-answer call. It must not grow with the number of targets.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <map>

#include "benchmarks/fan_out/fan_out.hpp"

namespace {

constexpr double highest_ratio = 1.2;
constexpr unsigned targets_per_run = 10'000;

// Microseconds per target, in each run.
using Costs = std::vector<double>;

void measure(benchmark::State& state, unsigned targets, Costs* costs) {
  mcptt::bench::FanOut fan_out(targets);
  fan_out.call();  // the tables take their size
  double total = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const double seconds = std::chrono::duration<double>(fan_out.call()).count();
    state.SetIterationTime(seconds);
    total += seconds;
  }
  costs->push_back(total * 1e6 / static_cast<double>(state.iterations() * targets));
}

double median(Costs costs) {
  std::sort(costs.begin(), costs.end());
  return costs.at(costs.size() / 2);
}

int judge(const std::map<unsigned, Costs>& costs) {
  for (const auto& [targets, runs] : costs) {
    if (!runs.empty()) fmt::print("{:3} targets: {:.1f} us of CPU per target\n", targets, median(runs));
  }
  if (costs.at(20).empty() || costs.at(200).empty()) return 0;  // left out by --benchmark_filter
  const double ratio = median(costs.at(200)) / median(costs.at(20));
  fmt::print("ratio of 200 to 20: {:.2f} (at most {})\n", ratio, highest_ratio);
  return ratio <= highest_ratio ? 0 : 1;
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  std::map<unsigned, Costs> costs;
  for (const unsigned targets : {2U, 20U, 200U}) {
    benchmark::RegisterBenchmark(fmt::format("fan_out/{}", targets).c_str(), measure, targets,
                                 &costs[targets])
        ->Iterations(targets_per_run / targets)
        ->Repetitions(5)
        ->DisplayAggregatesOnly()
        ->UseManualTime()
        ->Unit(benchmark::kMicrosecond);
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return judge(costs);
} catch (const std::exception& failure) {
  fmt::print(stderr, "{}\n", failure.what());
  return 2;
}
