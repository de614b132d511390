import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { hasFocus, shows, suite } from "./browser.js";
import { userPath } from "./site.js";

const rung = (t, name) => t.page.getByRole("listbox", { name: "Ladder" }).getByRole("option", { name }).first();

suite("Ladders", {
  async "a call's ladder has each message's text, by mouse and by keys, and a capture"(t) {
    await Promise.all([t.site.trace("alice"), t.site.trace("bob")]);
    const { alice } = await t.site.call();
    await alice.does("tone 0.1", "said");
    await t.open("live");
    await t.link("Details").click();
    await shows(t.region("Summary"), "Connected", "alice", "bob");
    await shows(rung(t, /^Floor Granted.* to alice/));
    await rung(t, /^INVITE.* to bob/).click();
    await shows(t.region("Message text"), "INVITE sip:", "m=audio", "<mcpttinfo");

    await alice.does("hangup", "call_ended");
    await shows(t.region("Summary"), "Answered", "The caller hung up");
    await shows(rung(t, /^BYE.* from alice/));
    await hasFocus(rung(t, /^INVITE.* to bob/));
    await t.page.keyboard.press("End");
    await shows(t.region("Message text"), "SIP/2.0 200", /CSeq: \d+ BYE/);
    await t.page.keyboard.press("Home");
    await hasFocus(rung(t, /^INVITE.* from alice/));

    const [capture] = await Promise.all([t.page.waitForEvent("download"), t.button("Download pcap").click()]);
    assert.match(capture.suggestedFilename(), /^call-.*\.pcapng$/);
    assert.ok(readFileSync(await capture.path()).includes("BYE sip:"));
  },

  async "an untraced failure offers a trace, and the next attempt opens at its refusal"(t) {
    t.expectFailure("404");
    const dave = await t.site.client("dave");
    await dave.does("call alice", "call_failed");
    await t.open("calls");
    await t.link("Details").click();
    await shows(t.region("Summary"), "Refused", "PrivateCallList");
    await t.button("Trace dave and alice").click();
    await shows(t.region("Messages"), "Tracing is on for dave and alice");

    await dave.does("call carol", "call_failed");
    await t.link("Past calls").click();
    await t.rows.filter({ hasText: "carol" }).getByRole("link", { name: "Details" }).click();
    await shows(t.region("Message text"), "is not in the PrivateCallList");
    await shows(rung(t, /^403 /));
  },

  async "only a party who has a profile is offered a trace"(t) {
    t.expectFailure("404");
    await (await t.site.client("alice")).does("call nobody", "call_failed");
    await t.open("calls");
    await t.link("Details").click();
    await t.button("Trace alice").click();
    await shows(t.region("Messages"), "Tracing is on for alice:");
    assert.equal(await t.alert.filter({ hasText: "did not work" }).count(), 0);
  },

  async "a long trace is fetched and drawn once, and loses what the server has dropped"(t) {
    // Filling a real trace takes too long, so these answers stand in for one.
    const trace = await t.site.trace("carol");
    const parties = [trace.mcptt_id, "server"].map((id) => ({ id, label: id }));
    const common = { time: trace.until, kind: "sip", from: trace.mcptt_id, to: "server", call_id: null };
    const numbered = (number) => ({ ...common, number, label: `M${number}`, text: `Text ${number}` });
    const entries = 1500;
    let [dropped, sent] = [0, 0];
    await t.page.route("**/traces?*", (route) => route.fulfill({ json: { items: [{ ...trace, entries, dropped }] } }));
    await t.page.route("**/trace?*", (route) => {
      const after = Math.max(dropped, Number(new URL(route.request().url()).searchParams.get("after")));
      const last = Math.min(after + 1000, dropped + entries);
      const items = Array.from({ length: last - after }, (_, n) => numbered(after + n + 1));
      sent += items.length;
      return route.fulfill({ json: { parties, dropped, items, next: last < dropped + entries ? `${last}` : null } });
    });
    const rungs = t.page.locator("[role=option]");
    await t.open(userPath("carol", "/trace"));
    await rungs.last().click();
    await t.page.evaluate(() => {
      const create = document.createElement.bind(document);
      window.rungsMade = 0;
      document.createElement = (tag) => {
        if (tag === "time") window.rungsMade++;
        return create(tag);
      };
    });
    await t.page.keyboard.press("ArrowUp");
    await shows(t.page.locator(".message"), "Text 1499");
    assert.equal(await t.page.locator("[aria-selected=true]").count(), 1);

    dropped = 3;
    await shows(rungs.last(), "M1503");
    await shows(rungs.first(), /M4$/);
    await hasFocus(rungs.nth(1495));
    assert.deepEqual([await rungs.count(), sent, await t.page.evaluate(() => window.rungsMade)], [1500, 1503, 3]);
  },

  async "a user's trace is switched on, fills, and is discarded"(t) {
    await t.open(userPath("carol", "/trace"));
    await t.button("Trace for an hour").click();
    await shows(t.region("Trace"), "On until", "No messages yet");
    await t.site.client("carol");
    await rung(t, /^PUBLISH/).click();
    await shows(t.region("Message text"), "PUBLISH sip:");
    const [capture] = await Promise.all([t.page.waitForEvent("download"), t.button("Download pcap").click()]);
    assert.ok(readFileSync(await capture.path()).includes("PUBLISH sip:"));

    await t.button("Switch off").click();
    await t.page.getByRole("dialog").getByRole("button", { name: "Switch off" }).click();
    await shows(t.region("Trace"), "not being traced");
    assert.deepEqual((await t.site.api("GET", "traces")).items, []);
  },

  async "markup in a name, a SIP header or the address stays text"(t) {
    const markup = `<img src=x onerror="alert(1)"><b id="planted">&amp;</b>`;
    const showsAsText = async (locator) => {
      await shows(locator, markup);
      assert.equal(await t.page.locator("#planted, main img").count(), 0);
    };
    await Promise.all([t.site.patch("dave", { display_name: markup }), t.site.trace("dave")]);
    const dave = await t.site.client("dave", "--server", await t.site.relayAdding(`Subject: ${markup}`));
    await dave.does("call alice", "call_failed");

    await t.open("users");
    await showsAsText(t.rows);
    await t.link("dave").click();
    await shows(t.region("Account"));
    await showsAsText(t.main);
    assert.equal(await t.page.getByLabel("Display name").inputValue(), markup);
    await t.link("Trace").click();
    await rung(t, /^INVITE/).click();
    await showsAsText(t.region("Message text"));
    await t.open(`calls/${encodeURIComponent(markup)}`);
    await showsAsText(t.main);
  },
});
