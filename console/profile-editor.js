// Edits a profile. Only what was changed is sent, as a merge patch, and only onto the version that was read.

import { reportSuccess } from "./actions.js";
import { asProblem, request, userPath } from "./api.js";
import { h, replace, update } from "./dom.js";
import { counted } from "./format.js";
import { liveView } from "./live-view.js";
import { profileForm } from "./profile-form.js";
import { server } from "./server.js";
import { notice, problemNotice } from "./widgets.js";

/** @param {Field} field */
const stateOf = (field) => JSON.stringify(field.read());

/** @param {Field[]} fields */
const named = (fields) => fields.map(({ label }) => `“${label}”`).join(", ");

/** @param {Field[]} fields */
function patchOf(fields) {
  /** @type {Record<string, any>} */
  const patch = {};
  for (const field of fields) {
    const [member, inner] = field.path.split(".");
    patch[member] = inner ? { ...patch[member], [inner]: field.read() } : field.read();
  }
  return patch;
}

/**
 * @param {Field[]} theirs
 * @param {Field[]} ours
 */
function conflictNotice(theirs, ours) {
  const both = theirs.filter((field) => ours.includes(field));
  return notice(
    "warn",
    "Not saved: someone else changed this profile meanwhile.",
    theirs.length > 0 ? `They changed ${named(theirs)}. ` : "They changed nothing that is shown here. ",
    "The form now has their version with your edits on top. ",
    both.length > 0 && `Saving again replaces their ${named(both)} with yours.`,
    both.length === 0 && "Save again to keep both.",
  );
}

/**
 * @param {Visit} visit
 * @param {string} user
 * @param {() => void} saved
 */
export function profileEditor(visit, user, saved) {
  const path = userPath(user, "/profile");
  const { cards, fields, refresh } = profileForm();
  /** @type {Map<Field, string>} each field's state in the stored profile */
  const stored = new Map();
  /** @type {{json: any, etag: string}} */
  let version;
  let saving = false;

  const edited = () => fields.filter((field) => stored.has(field) && stateOf(field) !== stored.get(field));
  const trouble = h("div");
  const tally = h("strong");
  const discard = h("button", { type: "button", onclick: () => adopt(version) }, "Discard");
  const buttons = h("div", { class: "inline" }, tally, discard, h("button", { class: "primary" }, "Save"));
  const bar = h("div", { class: "save-bar" }, trouble, buttons);
  const controls = h("fieldset", { class: "columns", disabled: !server().may_write }, cards);
  const form = h("form", { class: "stack", tabindex: -1, hidden: true, oninput: showEdits }, controls, bar);

  function showEdits() {
    const edits = edited();
    for (const field of fields) field.node.classList.toggle("edited", edits.includes(field));
    if (edits.length === 0 && bar.contains(document.activeElement)) form.focus({ preventScroll: true });
    bar.hidden = edits.length === 0;
    update(tally, counted(edits.length, "unsaved change"));
    refresh();
  }

  function clearTrouble() {
    replace(trouble);
    for (const { control } of fields) control.removeAttribute("aria-invalid");
  }

  /**
   * Shows a stored version, and gives the fields in which it differs from the one before.
   * @param {typeof version} latest
   * @param {Field[]} kept edits that stay on top of it
   */
  function adopt(latest, kept = []) {
    version = latest;
    const differing = fields.filter((field) => {
      const [before, ours] = [stored.get(field), field.read()];
      field.write(field.path.split(".").reduce((value, member) => value?.[member], latest.json));
      stored.set(field, stateOf(field));
      if (kept.includes(field)) field.write(ours);
      return stored.get(field) !== before;
    });
    form.hidden = false;
    clearTrouble();
    showEdits();
    return differing;
  }

  async function save() {
    const edits = edited();
    const sent = fields.map(stateOf);
    try {
      const latest = await request("PATCH", path, { body: patchOf(edits), headers: { "If-Match": version.etag } });
      adopt(latest, fields.filter((field, index) => stateOf(field) !== sent[index]));
      reportSuccess("The profile was saved.");
    } catch (error) {
      if (asProblem(error).status !== 412) throw error;
      const theirs = adopt(await request("GET", path), edited());
      if (bar.hidden) reportSuccess("Someone else has already made the same change.");
      else replace(trouble, conflictNotice(theirs, edited()));
    }
    saved();
  }

  /** @param {unknown} error */
  function showRefusal(error) {
    const problem = asProblem(error);
    const culprit = fields.find((field) => problem.field?.startsWith(field.path) && edited().includes(field));
    replace(trouble, problemNotice(culprit ? `Not saved: check ${named([culprit])}.` : "Not saved.", problem));
    culprit?.control.setAttribute("aria-invalid", "true");
    culprit?.control.focus();
  }

  form.onsubmit = async (event) => {
    event.preventDefault();
    if (saving || edited().length === 0) return;
    saving = true;
    clearTrouble();
    await save().catch(showRefusal);
    saving = false;
  };
  visit.hasEdits = () => edited().length > 0;

  const readOnly = !server().may_write && notice("info", "Read-only.", "Sign in with the admin token to edit.");
  const loading = liveView(visit.signal, () => request("GET", path), (first) => adopt(first) && readOnly, () => false);
  return [loading.node, form];
}
