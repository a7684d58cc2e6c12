import fc from "fast-check";
import { expect, it } from "vitest";
import { escapeHtml, escapeText } from "../../src/render/text/html";

const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

it.each([
  ["between tags", escapeText, "&<>"],
  ["in an attribute", escapeHtml, `&<>"'`],
])("escapes each character that is special %s, and no other", (_, escape, special) => {
  const characters = fc.array(fc.constantFrom(..."&<>\"'a;#$é😀\n"));
  const property = fc.property(characters, (all) => {
    expect(escape(all.join(""))).toBe(all.map((it) => (special.includes(it) ? ENTITIES[it] : it)).join(""));
  });
  fc.assert(property, { seed: 1 });
});
