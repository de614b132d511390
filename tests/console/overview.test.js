import { shows, suite } from "./browser.js";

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
    await shows(t.alert, "1 emergency in progress");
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
