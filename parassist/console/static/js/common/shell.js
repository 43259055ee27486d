// This module holds what the console and Command's page share: signing in, banners and redrawing.
import { dropLost, dropRefusal, lostActions } from "./complaints.js";
import { markMoreBelow } from "./more_below.js";
import { connect, request } from "./server.js";
import { isBlocked } from "./sound.js";
import { holdChanged } from "./steady.js";
import { change, current, onChange, state } from "./store.js";
import { applyTheme, html, render, useState } from "./ui.js";

const REDRAW_EVERY = 250;

function SignIn() {
  const [problem, setProblem] = useState(null);
  const submit = (event) => {
    event.preventDefault();
    request("/console/sign-in", Object.fromEntries(new FormData(event.target)))
      .then(() => request("/console/session"))
      .then(
        (session) => change({ session, needsSignIn: false, link: "connecting" }),
        (error) => setProblem(error.message),
      );
  };
  return html`<main class="sign-in">
    <form onSubmit=${submit}>
      <h1>parassist</h1>
      <label>Name <input name="name" autocomplete="username" required /></label>
      <label
        >Password <input name="password" type="password" autocomplete="current-password" required
      /></label>
      ${problem && html`<p class="problem" role="alert">${problem}</p>`}
      <button class="primary">Sign in</button>
    </form>
  </main>`;
}

export const isCutOff = () => ["lost", "standby", "stalled"].includes(state.link);

// Show a model's download. The second listener's is hidden during an incident, to save room.
function Download({ text, percent, is_needed: isNeeded }) {
  if (!isNeeded && state.incidents.size) {
    return null;
  }
  return html`<p class="banner">
    <span role="status">${text}</span>
    ${percent !== null && html`<progress max="100" value=${percent} aria-label="Download" />`}
  </p>`;
}

export function Banners({ children }) {
  const cutOff = {
    lost: "NO LINK TO THE SERVER. This board is not live. Keep the PAR clock by hand. Reconnecting.",
    standby: "THIS SERVER IS THE STANDBY. This board is not live. Open the leader's address.",
    stalled: "THE SERVER HAS STALLED. This board is not live. Keep the PAR clock by hand.",
  }[state.link];
  return html`<div class="banners">
    ${cutOff && html`<p class="banner cut-off" role="alert">${cutOff}</p>`}
    ${state.health?.listen_only &&
    html`<p class="banner make-believe" role="status">
      LISTEN ONLY. Nothing is transmitted, and no alarm is sent out. Run your own accountability.
    </p>`}
    ${state.health?.riding_list &&
    html`<p class="banner" role="status">${state.health.riding_list}</p>`}
    ${state.health?.download && html`<${Download} ...${state.health.download} />`} ${children}
    ${state.goodbye && html`<p class="banner" role="status">${state.goodbye}</p>`}
  </div>`;
}

// Draw the notices that the next press ends. They must float: if they moved the
// page, the next press would be held.
export function Hints() {
  return html`${isBlocked() &&
  html`<p class="banner silent" role="status">Sound is off. Press anywhere to hear alarms.</p>`}
  ${state.ignored &&
  html`<p class="notice passing" role="status">Not done: that had just changed. Press again.</p>`}`;
}

const Dismissable = ({ text, dismiss }) =>
  html`<p class="notice" role="alert" data-means=${text}>
    <span>${text}</span>
    <button onClick=${dismiss}>Dismiss</button>
  </p>`;

// Draw the last failure, and each action that may have been lost. A typed line has a place of its
// own on its incident's board, so it is named here only while that is not shown.
export function Notice() {
  const lost = lostActions().filter(({ id, isLine }) => !(isLine && id === current()?.id));
  const wording = ({ name, at }) =>
    `“${name}”${at ? ` at ${at}` : ""} may not have been done. The server did not answer.`;
  return html`${state.notice &&
  html`<${Dismissable} text=${state.notice} dismiss=${dropRefusal} />`}
  ${lost.map((x) => html`<${Dismissable} text=${wording(x)} dismiss=${() => dropLost(x)} />`)}`;
}

export const Notices = ({ children }) =>
  html`<div class="notices"><${Hints} /><${Notice} />${children}</div>`;

// Connect to the server, and redraw `Page` on every change, and on a timer for its clocks.
export function start(Page) {
  const shown = () => state.page ?? state.selected;
  let drawn = null;
  const draw = () => {
    drawn = shown();
    document.getElementById("loading")?.remove();
    const view = state.needsSignIn ? SignIn : state.session ? Page : Banners;
    render(html`<${view} />`, document.getElementById("page"));
    holdChanged();
    markMoreBelow();
  };
  let frame = null;
  applyTheme();
  onChange(() => {
    if (shown() !== drawn) {
      draw(); // Draw at once, or the next keystroke would go to the previous incident's input.
    }
    frame ??= requestAnimationFrame(() => {
      frame = null;
      draw();
    });
  });
  setInterval(draw, REDRAW_EVERY);
  connect();
}
