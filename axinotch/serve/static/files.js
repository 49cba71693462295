// Dropped and downloaded files.

import { element } from "./answer.js";
import { byId, inputOf, mark } from "./form.js";
import { ask } from "./requests.js";

export const held = {}; // by the name of the place that each was dropped on

export function hold(name, file) {
  held[name] = file;
  byId(`${name}-held`).hidden = !file;
  byId(`${name}-held`).firstElementChild.textContent = file?.name ?? "";
}

// `handlers` say what to do once the file of each place has changed.
export function watchDrops(handlers) {
  async function take(name, files) {
    if (!files.length) return;
    const [file, largest] = [files[0], +document.body.dataset.largest];
    try {
      if (files.length > 1) throw new Error("drop one file at a time");
      if (file.size > largest) throw new Error(`${file.name} is larger than ${largest / 1e6} MB; keep fewer rows`);
      // A copy, since a browser cannot send a file again once it has changed on disk.
      hold(name, new File([await file.arrayBuffer()], file.name));
    } catch (error) {
      return mark(`drop-${name}`, { field: name, message: error.message });
    }
    mark(`drop-${name}`);
    handlers[name]();
  }

  for (const name of Object.keys(handlers)) {
    inputOf(name).addEventListener("change", async ({ target }) => {
      await take(name, [...target.files]);
      target.value = ""; // so that the same file can be chosen again
    });
    byId(`${name}-remove`).addEventListener("click", () => {
      hold(name, null);
      mark(`drop-${name}`);
      inputOf(name).focus();
      handlers[name]();
    });
  }
  const carriesFiles = (event) => event.dataTransfer.types.includes("Files");
  const highlight = (place) =>
    document.querySelectorAll(".drop").forEach((other) => other.classList.toggle("over", other === place));
  document.addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(event.target.closest?.(".drop"));
  });
  document.addEventListener("dragleave", () => highlight(null));
  document.addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    highlight(null);
    const files = [...event.dataTransfer.files];
    const inMaterial = event.target.closest?.("fieldset")?.contains(inputOf("record"));
    const usual = inMaterial ? "record" : /\.toml$/i.test(files[0]?.name) ? "case" : "gauges";
    take(event.target.closest?.(".drop")?.dataset.file ?? usual, files);
  });
}

export async function download(button, values) {
  if (button.ariaBusy) return;
  const [name, label] = [button.dataset.download, button.textContent];
  Object.assign(button, { textContent: `${label}…`, ariaBusy: "true" });
  const reply = await ask(name, values, held.gauges);
  Object.assign(button, { textContent: label, ariaBusy: null });
  mark("download", reply.problem && { message: reply.problem.message }, "download");
  if (reply.text === undefined) return;
  const link = element("a", { href: URL.createObjectURL(new Blob([reply.text])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
