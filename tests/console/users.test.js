import assert from "node:assert/strict";

import { goes, shows, suite } from "./browser.js";
import { id, userPath } from "./site.js";

suite("Users", {
  async "they are paged and searched"(t) {
    await Promise.all(Array.from({ length: 50 }, (_, n) => t.site.addUser(`unit-${100 + n}`)));
    await t.site.patch("bob", { display_name: "Bob Okafor", permissions: { "call-forwarding-on": true } });
    await t.site.client("bob");
    await t.open("users");
    await shows(t.rows, "Bob Okafor", "Logged on", "To carol, after 20 s");
    assert.equal(await t.rows.count(), 50);
    await t.button("Next").click();
    await shows(t.rows, "unit-149");
    assert.equal(await t.rows.count(), 4);

    await t.page.getByLabel("Search").fill("CAR");
    await shows(t.rows, "carol", "Logged off");
    assert.equal(await t.rows.count(), 1);
    await t.page.reload();
    await shows(t.rows, "carol");
    assert.equal(await t.rows.count(), 1);
    await t.page.getByLabel("Search").fill("zebra");
    await shows(t.main, "No user matches");
  },

  async "one who is added can call, nobody is overwritten, and deleting asks first"(t) {
    t.expectFailure("412");
    t.expectFailure("404");
    await t.open("users");
    await t.button("Add user").click();
    await t.page.getByLabel("MCPTT ID", { exact: true }).fill("bob");
    await t.page.keyboard.press("Enter");
    await shows(t.alert, "exists already");
    await t.page.getByLabel("MCPTT ID", { exact: true }).fill("erin");
    await t.page.getByLabel("Display name").fill("Erin Søndergård");
    await t.page.keyboard.press("Enter");
    await shows(t.main, id("erin"), "Erin Søndergård");

    const [erin] = await Promise.all([t.site.client("erin"), t.site.client("bob")]);
    await erin.does("call bob", "connected");

    await t.button("Delete").click();
    await t.button("Delete user").click();
    await shows(t.rows, "dave");
    assert.equal(await t.link("erin").count(), 0);
  },

  async "a device is designated, and the user logged off"(t) {
    const [radio] = await Promise.all(["radio", "desk"].map((device) => t.site.client("bob", "--device", device)));
    await radio.does("open-session", "session_opened");
    const [{ client_id }] = (await t.site.api("GET", "sessions")).items;
    await t.open(userPath("bob", "/devices"));
    const row = t.rows.filter({ hasText: client_id });
    await shows(row.getByRole("cell", { name: "1", exact: true }));
    await row.getByRole("button", { name: "Designate" }).click();
    await shows(row, "Designated");
    assert.equal((await t.site.api("GET", userPath("bob"))).designated_device, client_id);

    await t.button("Log off everywhere").click();
    await t.button("Log off").click();
    await radio.hears("session_closed");
    await t.button("Remove designation").click();
    await goes(t.button("Remove designation"));
    assert.equal((await t.site.api("GET", userPath("bob"))).designated_device, null);
  },

  async "an alias shows its holders, and can be taken from one"(t) {
    for (const user of ["bob", "carol"]) await (await t.site.client(user)).does("activate medic", "aliases");
    await t.open("aliases");
    await shows(t.rows, "dispatcher-north", "Vacant");
    await shows(t.rows, "medic", "Held by 2 of 10", "bob", "carol");
    await t.button("Take away medic from bob").click();
    await t.button("Take alias").click();
    await shows(t.rows, "Held by 1 of 10", "carol");
    assert.deepEqual((await t.site.api("GET", userPath("bob"))).aliases, []);
    await t.page.getByLabel("Search").fill("north");
    await goes(t.rows.filter({ hasText: "medic" }));
    await shows(t.rows, "dispatcher-north");
  },

  async "the audit lists changes, by user and by action"(t) {
    await Promise.all(["carol", "dave"].map((user) => t.site.patch(user, { enabled: false })));
    await t.site.api("DELETE", userPath("dave", "/profile"));
    await t.open("audit");
    await shows(t.rows.first(), "Profile deleted", "dave", "127.0.0.1");
    await t.page.getByLabel("User").fill("dave");
    await t.page.getByLabel("Action").fill("Profile patched");
    await goes(t.rows.nth(1));
    await shows(t.rows, "Profile patched", "dave", '{"enabled":false}');
  },
});
