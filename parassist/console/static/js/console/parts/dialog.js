// One dialog at a time. It is not modal, and it leaves the mayday button and the banners in view.
//
// A dialog has a title, and any of: `menu`, a list of [label, function]; `fields` with `submit`;
// or `view`, a component.
import { change, state } from "../../common/store.js";
import { html, useLayoutEffect, useRef, useState } from "../../common/ui.js";

let opened = 0;
let opener = null;

export function open(dialog) {
  opener = state.dialog ? opener : document.activeElement;
  change({ dialog: { ...dialog, key: ++opened } });
}

export function close() {
  change({ dialog: null });
  opener?.focus();
}

function Field({
  field: { name, label, options, suggestions, value = "", type = "text", required = false },
}) {
  if (type === "checkbox") {
    return html`<label class="tick"
      ><input type="checkbox" ...${{ name, required }} /> ${label}</label
    >`;
  }
  const choices = options?.map((option) => [option].flat());
  return html`<label>
    ${label}
    ${choices
      ? html`<select ...${{ name, required }}>
          ${choices.map(([key, text = key]) => html`<option value=${key}>${text}</option>`)}
        </select>`
      : html`<input
            ...${{ name, type, required }}
            defaultValue=${value ?? ""}
            list="${name}-list"
            autocomplete="off"
          />
          <datalist id="${name}-list">
            ${suggestions?.map((text) => html`<option value=${text} />`)}
          </datalist>`}
  </label>`;
}

// Run something, and close on success or show its refusal.
export function useAttempt() {
  const [problem, setProblem] = useState(null);
  const key = state.dialog?.key;
  const attempt = async (work) => {
    try {
      await work();
      if (state.dialog?.key === key) {
        close();
      }
    } catch (error) {
      setProblem(error.message);
    }
  };
  return [attempt, problem && html`<p class="problem" role="alert">${problem}</p>`];
}

export function Dialog({ dialog: { title, note, menu, fields, submit, verb = "Save", view } }) {
  const panel = useRef();
  const [attempt, problem] = useAttempt();
  useLayoutEffect(
    () => (panel.current.querySelector("input, select, .menu button") ?? panel.current).focus(),
    [],
  );
  const onSubmit = (event) => {
    event.preventDefault();
    attempt(() => submit(Object.fromEntries(new FormData(event.target))));
  };
  return html`<div
    ref=${panel}
    class="dialog ${view ? "wide" : ""}"
    role="dialog"
    aria-label=${title}
    tabindex="-1"
  >
    <div class="line">
      <h2>${title}</h2>
      <button onClick=${close}>Close</button>
    </div>
    ${note && html`<p>${note}</p>`}
    ${menu &&
    html`<div class="menu">
      ${menu
        .filter(Boolean)
        .map(([label, work]) => html`<button onClick=${() => attempt(work)}>${label}</button>`)}
    </div>`}
    ${fields &&
    html`<form onSubmit=${onSubmit}>
      ${fields.filter(Boolean).map((field) => html`<${Field} field=${field} />`)}
      <button class="primary">${verb}</button>
    </form>`}
    ${view && html`<${view} />`} ${problem}
  </div>`;
}
