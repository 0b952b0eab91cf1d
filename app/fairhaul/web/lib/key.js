// The API key: where it is kept, and the dialog that asks for it.

import { button, field, h } from "./dom.js";

const ITEM = "fairhaul-api-key";

export const apiKey = () => sessionStorage.getItem(ITEM) ?? localStorage.getItem(ITEM);

function keep(key, remember) {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(ITEM);
  if (key) (remember ? localStorage : sessionStorage).setItem(ITEM, key);
}

function keyDialog(reason, close) {
  const limits = { pattern: String.raw`\s*[!-~]+\s*`, title: "One word of letters, digits and punctuation" };
  const key = h("input", { type: "password", autocomplete: "off", required: true, value: apiKey(), ...limits });
  const remember = h("input", { type: "checkbox", checked: localStorage.getItem(ITEM) !== null });
  const save = (value) => {
    keep(value, remember.checked);
    close(true);
  };
  const onsubmit = (event) => {
    event.preventDefault();
    save(key.value.trim());
  };
  const form = h(
    "form",
    { onsubmit },
    h("h1", "API key"),
    reason && h("p.notice", reason),
    field("Key", key, [
      "An administrator makes one with ",
      h("code", "fairhaul keys create"),
      ". It is sent to this service alone.",
    ]),
    h("label.check", remember, "Remember it after this tab closes"),
    h(
      "div.actions",
      h("button.primary", "Use this key"),
      button("", "Close", () => close(false)),
      apiKey() && button(".link", "Forget the key", () => save("")),
    ),
  );
  return h("dialog", { "aria-label": "API key", onclose: () => close(false) }, form);
}

let asking = null;

/** Resolves to whether the key was changed. Requests that are refused together share one dialog. */
export function askForKey(reason) {
  asking ??= new Promise((resolve) => {
    const dialog = keyDialog(reason, (changed) => {
      if (!dialog.isConnected) return;
      asking = null;
      resolve(changed);
      dialog.close();
      dialog.remove();
    });
    document.body.append(dialog);
    dialog.showModal();
  });
  return asking;
}
