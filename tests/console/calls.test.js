import assert from "node:assert/strict";

import { goes, hasFocus, shows, suite } from "./browser.js";

suite("Calls", {
  async "a live call is released only after confirmation"(t) {
    const { alice } = await t.site.call();
    await t.open("live");
    await shows(t.rows, "alice", "bob", "Connected");
    await t.button(/^Release the call/).click();
    await hasFocus(t.button("Cancel"));
    await t.page.keyboard.press("Escape");
    await hasFocus(t.button(/^Release the call/));
    assert.equal((await t.site.api("GET", "calls")).items.length, 1);

    await t.page.keyboard.press("Enter");
    await t.button("Release call").click();
    await alice.hears("call_ended");
    await shows(t.main, "No calls right now");
    await t.link("Show past calls").click();
    await shows(t.rows, "Answered", "An administrator released it");
  },

  async "past calls give their reasons, are filtered, and lead to the deciding element"(t) {
    const [alice, dave] = await Promise.all(["alice", "dave", "bob"].map((user) => t.site.client(user)));
    await alice.does("call bob", "connected");
    await alice.does("hangup", "call_ended");
    await alice.does("call dave", "call_failed");
    await dave.does("call carol", "call_failed");
    await t.open("calls");
    await shows(t.rows.first(), "Refused", "is not in the PrivateCallList", "403, warning 144");
    await shows(t.rows.last(), "Answered", "The caller hung up");

    await t.page.getByLabel("Outcome").selectOption("Any failure");
    await t.page.getByLabel("User").fill("alice");
    await goes(t.rows.nth(1));
    await shows(t.rows, "IncomingPrivateCallList");

    // The browser is in Tokyo, so this is eight hours ago.
    await t.page.getByLabel("Until").fill(new Date(Date.now() + 3_600_000).toJSON().slice(0, 16));
    await shows(t.main, "No call matches");
    await t.page.getByLabel("Until").fill("");
    await t.rows.getByRole("link", { name: "Explain" }).click();
    await shows(t.region("Answer"), "Refused", /Decided by\s*IncomingPrivateCallList/);
    assert.equal((await t.region("Answer").getByRole("alert").innerText()).match(/refused/gi).length, 1);
  },

  async "new rows take neither the focus nor the selection"(t) {
    const dave = await t.site.client("dave");
    await dave.does("call alice", "call_failed");
    await t.open("calls");
    const row = t.rows.filter({ hasText: "alice" });
    await row.getByRole("link", { name: "Details" }).focus();
    await row.locator(".prose").evaluate((cell) => getSelection().selectAllChildren(cell));
    const inUse = () => t.page.evaluate(() => [getSelection().toString(), document.activeElement.href]);
    const before = await inUse();
    assert.match(before.join(), /PrivateCallList.*record=/s);

    await dave.does("call carol", "call_failed");
    await shows(t.rows.first(), "carol");
    assert.deepEqual(await inUse(), before);
  },

  async "explain follows a forwarding, and judges a transfer and a call to an alias"(t) {
    await t.site.patch("bob", { forwarding: { condition: "immediate" }, permissions: { "call-forwarding-on": true } });
    const [carol] = await Promise.all(["carol", "bob", "alice", "dave"].map((user) => t.site.client(user)));
    await carol.does("activate medic", "aliases");
    const input = (name) => t.page.getByRole("combobox", { name, exact: true });
    await t.open("explain");
    await input("Caller").fill("alice");
    await input("Callee").fill("bob");
    await t.button("Explain").click();
    await shows(t.region("Answer"), "Redirected", /Rings in the end\s*carol/, "warning 175");

    await input("Callee").fill("medic");
    await t.checkbox("To a functional alias").check();
    await t.button("Explain").click();
    await shows(t.region("Answer"), "Allowed", /Rings in the end\s*carol/);
    await shows(t.region("Steps"), "holds");

    await t.checkbox("To a functional alias").uncheck();
    await input("What").selectOption("A transfer");
    await input("Transferred by").fill("dave");
    await input("Whose call").fill("bob");
    await input("Target").fill("carol");
    await t.button("Explain").click();
    await shows(t.region("Answer"), "Refused", /Decided by\s*allow-call-transfer/, "warning 170");
  },
});
