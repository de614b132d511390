import assert from "node:assert/strict";

import { goes, hasFocus, shows, suite } from "./browser.js";
import { id, userPath } from "./site.js";

async function save(t) {
  await t.button("Save").click();
  await goes(t.button("Save"));
}

suite("The profile editor", {
  async "it shows every permission that the server knows, as it is stored"(t) {
    await t.open(userPath("bob"));
    await shows(t.region("Making calls"), "Make private calls", "allow-private-call");
    const shown = await t.page.$$eval(".permission", (labels) =>
      labels.map((label) => [label.querySelector("code").textContent, label.control.checked]),
    );
    assert.deepEqual(Object.fromEntries(shown), { Status: true, ...(await t.site.profile("bob")).permissions });
  },

  async "it changes only what was edited, and the next call obeys"(t) {
    const aliases = [{ alias: id("medic"), may_call: [id("dispatcher-north")], may_be_called_from: [] }];
    const before = await t.site.patch("dave", { aliases });
    await t.open(userPath("dave"));
    await t.page.getByLabel("May call only").fill("bob\ncarol\n+15550100");
    await t.checkbox("Make emergency calls").check();
    await t.page.getByLabel("Emergency calls may go to").fill("anyone");
    await t.page.getByLabel("May activate these aliases").fill("medic\nporter");
    await shows(t.main, "4 unsaved changes");
    await save(t);
    assert.deepEqual(await t.site.profile("dave"), {
      ...before,
      private_call_list: [id("bob"), id("carol"), "tel:+15550100"],
      permissions: { ...before.permissions, "allow-emergency-private-call": true },
      emergency_recipient: "anyone",
      aliases: [...aliases, { alias: id("porter"), may_call: [], may_be_called_from: [] }],
    });
    const [dave] = await Promise.all([t.site.client("dave"), t.site.client("carol")]);
    await dave.does("call carol emergency", "connected");
  },

  async "forwarding says what it comes to, and then happens"(t) {
    await t.open(userPath("bob"));
    await shows(t.region("Forwarding"), "has no effect", "not switched on");
    await t.checkbox("Forwarding is switched on").check();
    await shows(t.region("Forwarding"), "Calls go to carol after 20 seconds unanswered");
    await t.page.getByLabel("Forward calls").selectOption("At once");
    await shows(t.region("Forwarding"), "Calls go to carol at once");
    await save(t);

    const [alice, carol] = await Promise.all([t.site.client("alice"), t.site.client("carol"), t.site.client("bob")]);
    await alice.does("call bob", "connected");
    await carol.does("hangup", "call_ended");
    await t.link("Past calls").first().click();
    await shows(t.rows, "alice", "carol", "Answered", "Forwarded at once by bob");
  },

  async "a list may be typed with commas and semicolons"(t) {
    await t.open(userPath("dave"));
    await t.page.getByLabel("May call only").fill("bob, carol;alice,erin ; sip:a,b@partner.example;user=ip, +15550100");
    await save(t);
    // The server sorts the list, and drops a URI's parameters.
    const stored = ["sip:a,b@partner.example", ...["alice", "bob", "carol", "erin"].map(id), "tel:+15550100"];
    assert.deepEqual((await t.site.profile("dave")).private_call_list, stored);
  },

  async "a forwarding target who should be here and is not gets a warning"(t) {
    t.expectFailure("404");
    await t.open(userPath("bob"));
    await t.checkbox("Forwarding is switched on").check();
    await t.page.getByLabel("Forward to").fill("Carol");
    await shows(t.alert, "There is no user Carol here", "Forwarded calls will fail");
    await t.checkbox("The target is a functional alias").check();
    await shows(t.region("Forwarding"), "Calls go to the alias Carol");
    await t.checkbox("The target is a functional alias").uncheck();
    await shows(t.alert, "There is no user Carol here");
    await t.page.getByLabel("Forward to").fill("carol");
    await shows(t.region("Forwarding"), "Calls go to carol");
  },

  async "a choice has room for its text, and elements' names keep to the right"(t) {
    await t.open(userPath("bob"));
    await shows(t.region("Forwarding"));
    assert.ok((await t.page.getByLabel("Forward calls").boundingBox()).width >= 176);
    const gaps = await t.page.$$eval(".permission code", (names) =>
      names.map((name) => name.parentElement.getBoundingClientRect().right - name.getBoundingClientRect().right),
    );
    assert.deepEqual(new Set(gaps.map(Math.round)), new Set([8]));
  },

  async "another's change is explained, and costs neither them nor us an edit"(t) {
    t.expectFailure("412");
    await t.open(userPath("dave"));
    await t.checkbox("Transfer calls").check();
    await t.page.getByLabel("Display name").fill("Ours");
    await t.site.patch("dave", { display_name: "Theirs", permissions: { "allow-force-auto-answer": true } });
    await t.button("Save").click();
    await shows(t.alert, "someone else changed", "Force an automatic answer", "replaces their “Display name”");
    assert.equal((await t.site.profile("dave")).display_name, "Theirs");
    assert.ok(await t.checkbox("Force an automatic answer").isChecked());

    await save(t);
    const { display_name, permissions } = await t.site.profile("dave");
    assert.equal(display_name, "Ours");
    assert.ok(permissions["allow-call-transfer"] && permissions["allow-force-auto-answer"]);
  },

  async "a refused value is pointed at, and leaving with edits asks first"(t) {
    t.expectFailure("400");
    await t.open(userPath("dave"));
    const list = t.page.getByLabel("May be called only by");
    await list.fill("bob\nsip:");
    await t.button("Save").click();
    await shows(t.alert, "check “May be called only by”", "must be a sip: or tel: URI");
    await hasFocus(list);

    await t.link("Audit").click();
    await t.button("Cancel").click();
    assert.equal(await list.inputValue(), "bob\nsip:");
    assert.ok(t.page.url().endsWith(userPath("dave")));
    await t.button("Discard").click();
    assert.equal(await list.inputValue(), "bob");
    await t.link("Audit").click();
    await shows(t.rows, "127.0.0.1");
  },
});
