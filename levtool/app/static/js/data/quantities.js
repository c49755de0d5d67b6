/** What a column or an axis may hold, and its usual units. */

import { html } from "../lib/dom.js";
import { field } from "../lib/widgets.js";

/** @typedef {{role: string, unit: string}} Quantity */

export const AXIS_ROLES = ["x", "ca"];
export const RATE_ROLES = ["rate", "inverse", "levenspiel"];

/**
 * A list can show no subscripts, so `name` does without. `header` is what the reader takes for this role.
 * @type {Record<string, {name: string, symbol: string, header: string, units: string[]}>}
 */
export const ROLES = {
  x: { name: "Conversion, X", symbol: "X", header: "X", units: ["%"] },
  ca: { name: "Concentration", symbol: "C_A", header: "CA", units: ["mol/L", "mmol/L", "mol/m3", "kmol/m3", "g/L"] },
  rate: {
    name: "Rate, −rA",
    symbol: "−r_A",
    header: "-rA",
    units: ["mol/L/s", "mol/L/min", "mol/L/h", "mol/m3/s", "kmol/m3/h", "lbmol/ft3/h", "mol/kg/s", "mol/g/min"],
  },
  inverse: {
    name: "1/(−rA)",
    symbol: "1/(−r_A)",
    header: "1/(-rA)",
    units: ["L*s/mol", "L*min/mol", "L*h/mol", "m3*s/mol", "m3*h/kmol", "ft3*h/lbmol", "kg*s/mol", "g*min/mol"],
  },
  levenspiel: {
    name: "FA0/(−rA)",
    symbol: "F_A0/(−r_A)",
    header: "FA0/(-rA)",
    units: ["L", "dm3", "m3", "ft3", "kg", "g"],
  },
  sd: { name: "Standard deviation", symbol: "sd", header: "sd", units: [] },
  shared: { name: "Shared error", symbol: "shared error", header: "shared error", units: [] },
};
const OTHER = "other";

/**
 * @param {[string, string][]} choices Each value with its words.
 * @param {string} value
 * @param {(value: string) => unknown} onPick
 */
export function listOf(choices, value, onPick) {
  const list = html("select", {}, ...choices.map(([each, words]) => html("option", { value: each }, words)));
  list.value = value;
  list.addEventListener("change", () => onPick(list.value));
  return list;
}

/**
 * A list of the usual units, whose last entry opens a box for any other.
 * @param {string} name
 * @param {string} label
 * @param {Quantity} quantity
 * @param {(unit: string, isBeingTyped?: boolean) => unknown} onPick
 */
export function unitField(name, label, { role, unit }, onPick) {
  const units = new Set([...(ROLES[role]?.units ?? []), unit].filter(Boolean));
  /** @type {[string, string][]} */
  const choices = [["", role === "x" ? "Fraction" : "No unit"]];
  for (const each of units) {
    choices.push([each, each]);
  }
  if (role !== "x") {
    choices.push([OTHER, "Another…"]);
  }
  const box = html("input", { hidden: true, "aria-label": "Another unit", autocapitalize: "off", spellcheck: "false" });
  box.addEventListener("change", () => onPick(box.value.trim()));
  const list = listOf(choices, unit, (picked) => {
    box.hidden = picked !== OTHER;
    if (picked === OTHER) {
      box.value = "";
      box.focus();
    }
    onPick(picked === OTHER ? "" : picked, picked === OTHER);
  });
  const element = field(name, label, list);
  list.after(box);
  return element;
}

/**
 * Two fields: what something holds, and in which unit. They change `quantity` itself.
 * @param {string} label
 * @param {string} unitLabel
 * @param {string[]} roles
 * @param {Quantity} quantity Its role is "" until one is chosen.
 * @param {() => unknown} onChange
 */
export function quantityFields(label, unitLabel, roles, quantity, onChange) {
  const newUnitField = () =>
    unitField(unitLabel, unitLabel, quantity, (unit) => {
      quantity.unit = unit;
      onChange();
    });
  let unit = newUnitField();
  /** @type {[string, string][]} */
  const choices = roles.map((role) => [role, ROLES[role].name]);
  if (!quantity.role) {
    choices.unshift(["", "Choose…"]);
  }
  const list = listOf(choices, quantity.role, (role) => {
    if (quantity.role) {
      quantity.unit = ""; // no unit suits two quantities
    }
    quantity.role = role;
    const replacement = newUnitField();
    unit.replaceWith(replacement);
    unit = replacement;
    onChange();
  });
  return [field(label, label, list), unit];
}
