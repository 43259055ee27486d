// This module shows one dialog at a time. A dialog takes the place of the log, or of the board if
// it is wide, so that it covers no clock or alarm. A dialog that belongs to one incident is hidden
// while another incident is shown.
//
// A dialog has a title, and any of: `menu`, a list of [label, function]; `fields` with `submit`;
// or `view`, a component.
import { change, state } from "../../common/store.js";
import { html, useLayoutEffect, useRef, useState } from "../../common/ui.js";

let opened = 0;
let opener = null;

const shown = () => state.page ?? state.selected;

export function open(dialog) {
  opener = state.dialog ? opener : document.activeElement;
  const incident = dialog.general ? null : shown();
  change({ dialog: { ...dialog, incident, key: ++opened } });
}

export const shownDialog = () =>
  [null, shown()].includes(state.dialog?.incident) ? state.dialog : null;

// Return props that make a part of the page inert while a dialog covers it. `wide` is true for the
// board, and false for the log.
export function under(wide) {
  const isWide = Boolean(shownDialog()?.wide) || matchMedia("(max-width: 900px)").matches;
  return { inert: Boolean(shownDialog()) && isWide === wide };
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
  if (type === "long") {
    return html`<label>${label} <textarea ...${{ name, required }} rows="5" /></label>`;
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

// Return [attempt, problem]. `attempt(work)` closes the dialog if `work` succeeds, and otherwise
// `problem` shows its error.
export function useAttempt() {
  const [problem, setProblem] = useState(null);
  const key = state.dialog?.key;
  const attempt = async (work) => {
    try {
      setProblem(null);
      await work();
      if (state.dialog?.key === key) {
        close();
      }
    } catch (error) {
      setProblem(error.message);
    }
  };
  return [attempt, problem && html`<p class="problem refusal" role="alert">${problem}</p>`];
}

export function Menu({ items, attempt }) {
  return html`<div class="menu">
    ${items
      .filter(Boolean)
      .map(
        ([label, work]) =>
          html`<button key=${label} onClick=${() => attempt(work)}>${label}</button>`,
      )}
  </div>`;
}

export function Dialog() {
  return state.dialog && html`<${Panel} key=${state.dialog.key} ...${state.dialog} />`;
}

function Panel({ title, note, menu, fields, submit, verb = "Save", view, wide }) {
  const panel = useRef();
  const [attempt, problem] = useAttempt();
  useLayoutEffect(
    () => (panel.current.querySelector("input, select, textarea") ?? panel.current).focus(),
    [],
  );
  const onSubmit = (event) => {
    event.preventDefault();
    attempt(() => submit(Object.fromEntries(new FormData(event.target))));
  };
  return html`<div
    ref=${panel}
    class="dialog ${wide ? "wide" : ""}"
    inert=${!shownDialog()}
    role="dialog"
    aria-label=${title}
    tabindex="-1"
  >
    <div class="line">
      <h2>${title}</h2>
      <button onClick=${close}>Close</button>
    </div>
    ${note && html`<p>${note}</p>`} ${menu && html`<${Menu} items=${menu} attempt=${attempt} />`}
    ${fields &&
    html`<form onSubmit=${onSubmit}>
      ${fields.filter(Boolean).map((field) => html`<${Field} field=${field} />`)}
      <button class="primary">${verb}</button>
    </form>`}
    ${view && html`<${view} />`} ${problem}
  </div>`;
}
