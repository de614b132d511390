import assert from "node:assert/strict";

import { goes, shows, suite } from "./browser.js";

suite("Overview", {
  async "it follows calls as they happen, and leads from a cause to its calls"(t) {
    await t.open("overview");
    await shows(t.region("Outcomes"), "No calls yet");
    await shows(t.region("Health"), /Database\s*Up/, /Users\s*4/);

    const { alice } = await t.site.call("emergency");
    const dave = await t.site.client("dave");
    await dave.does("call alice", "call_failed");
    await dave.does("call carol", "call_failed");
    await alice.does("tone 0.2", "said");

    await shows(t.region("Live calls"), "1 now");
    await shows(t.alert, "1 emergency has not been cancelled");
    for (const rate of ["Calls", "Failures", "Floor grants", "Speech"]) {
      await shows(t.region(rate).locator("strong"), /[1-9]/);
    }
    await shows(t.region("Calls").locator("polyline[points*=',0.0']").locator(".."));
    await shows(t.region("Outcomes"), /Refused\s*2/);
    await shows(t.region("Failures by cause"), /144 User not authorised to call this particular user\s*2/);
    await shows(t.region("Latest failures"), "dave", "PrivateCallList");

    await t.link(/^User not authorised/).click();
    await shows(t.page.getByRole("heading"), "Past calls");
    await shows(t.rows, "dave", "carol", "warning 144");
  },

  async "an emergency is told of after its call, until it is cancelled"(t) {
    const { alice } = await t.site.call("emergency");
    await alice.does("hangup", "call_ended");
    await t.open("overview");
    await shows(t.alert, "1 emergency has not been cancelled", "with or without a call");
    await t.link("live calls").click();
    await shows(t.main, "No calls right now");
    await t.link("past calls").click();
    await shows(t.rows, "alice", "bob", "Emergency");

    await alice.does("call bob", "connected");
    await alice.does("cancel-emergency", "emergency");
    await goes(t.alert);
  },

  async "causes after the sixth are summed"(t) {
    const refusals = [9, 8, 7, 6, 5, 4, 3, 2].map((count) => ({ warning: 100 + count, text: "a cause", count }));
    const json = { ...(await t.site.api("GET", "overview")), refusals };
    await t.page.route("**/overview", (route) => route.fulfill({ json }));
    await t.open("overview");
    const causes = t.region("Failures by cause").getByRole("listitem");
    await shows(causes.last(), /^Other\s*5$/);
    assert.equal(await causes.count(), 7);
  },

  async "it tells of a callee who is not logged on, and of neighbours that are down"(t) {
    await (await t.site.client("alice")).does("call carol", "call_failed");
    // A lone server has no neighbours, so they are added to its answer.
    const neighbours = { nodes: [{ name: "node-2", up: false }], next_hops: [{ hop: "sip:core", up: true }] };
    const json = { ...(await t.site.api("GET", "overview")), ...neighbours };
    await t.page.route("**/overview", (route) => route.fulfill({ json }));
    await t.open("overview");
    await shows(t.region("Health"), /Node node-2\s*Down/, /Next hop sip:core\s*Up/);
    await shows(t.region("Failures by cause"), /Without a numbered warning\s*1/);
    await shows(t.region("Latest failures"), "carol is not logged on");
  },
});
