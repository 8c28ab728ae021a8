// Unsaved text, kept by the browser: for this tab, to outlast a reload, and for this file, to outlast the tab.

import { isUnsaved, on, state } from "./state.js";

const key = () => `draft ${state.file.path}`;
const stores = () => [sessionStorage, localStorage];
let written = null; // so that this tab never removes another's draft
let isSafe = true;

export function findDraft() {
  try {
    written =
      stores()
        .map((store) => store.getItem(key()))
        .find(Boolean) ?? null;
    return JSON.parse(written);
  } catch {
    return null;
  }
}

on(["text", "disk"], () => {
  const draft = isUnsaved() ? JSON.stringify({ text: state.text, stamp: state.file.stamp }) : null;
  try {
    for (const store of stores()) {
      if (draft) store.setItem(key(), draft);
      else if (store.getItem(key()) === written) store.removeItem(key());
    }
    [written, isSafe] = [draft, true];
  } catch {
    isSafe = !draft; // the storage is full, or forbidden
  }
});

addEventListener("beforeunload", (event) => isSafe || event.preventDefault());
