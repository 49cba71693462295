// Showing an answer. Everything from the server is set as text or as a picture, never as markup.

import { byId } from "./form.js";

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const sourceOf = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;
export const warningsOf = (texts) => texts.map((text) => element("p", { className: "warning" }, `Warning: ${text}`));

// Decoded beforehand, so that the pictures and the numbers change together.
export function figuresOf(reply) {
  return Promise.all(
    (reply.pictures ?? []).map(async ({ caption, svg }) => {
      const picture = element("img", { src: sourceOf(svg), alt: `${caption}. The sentences below give its figures.` });
      await picture.decode().catch(() => {});
      return element("figure", {}, element("figcaption", {}, caption), picture);
    }),
  );
}

export function showAnswer(reply, figures) {
  const factorRow = ({ load, values }) =>
    element("tr", {}, element("th", {}, load), ...Object.entries(values).map(([id, text]) => element("td", { id }, text)));
  const ruleRow = (cells, row) => element("tr", {}, ...cells.map((text) => element(row ? "td" : "th", {}, text)));
  byId("factors").tBodies[0].replaceChildren(...reply.factors.map(factorRow));
  byId("factor-note").textContent = reply.factor_note;
  byId("warnings").replaceChildren(...warningsOf(reply.warnings));
  byId("pictures").replaceChildren(...figures);
  byId("verdict").replaceChildren(...reply.verdict.map((line) => element("p", {}, line)));
  byId("rules").replaceChildren(...reply.rules.map(ruleRow));
}

export function setState(state, text) {
  document.body.dataset.state = state;
  byId("status").textContent = text;
  byId("shown").setAttribute("aria-busy", state === "working");
}

// The factors in one line, which stays in sight on a phone.
export function briefly(reply) {
  return reply.factors
    .map(({ load, values }) => Object.values(values).map((text, index) => `${[`${load}: Kt`, "Kσ", "Kε"][index]} ${text}`))
    .map((parts) => parts.join(", "))
    .join("; ");
}
