// One line of the log, and the button that plays its clip.
import { complain } from "../../common/server.js";
import { clock, html } from "../../common/ui.js";

export function Play({ clip }) {
  const play = () =>
    new Audio(`/console/clips/${clip}`)
      .play()
      .catch(() => complain(new Error("That clip cannot be played.")));
  return clip && html`<button class="play" aria-label="Play the clip" onClick=${play}>▶</button>`;
}

export function Entry({ entry }) {
  const meanings = entry.meanings
    ?.map(({ text, sure }) => (sure ? text : `${text} (unsure)`))
    .join("; ");
  return html`<li class=${entry.tone}>
    <time>${clock(entry.at)}</time>
    ${entry.meanings
      ? html`<span
            ><q>${entry.words}</q>
            <small
              >${[meanings || "nothing to act on", entry.note].filter(Boolean).join(", ")}</small
            ></span
          >
          <${Play} clip=${entry.clip} />`
      : html`<span
          >${entry.text}${entry.by &&
          entry.by !== "console" &&
          html` <small>${entry.by}</small>`}</span
        >`}
  </li>`;
}
