// This module shows whether the input, the recogniser, the speaker and the disk are working.
import { isBlocked } from "../../common/sound.js";
import { state } from "../../common/store.js";
import { html } from "../../common/ui.js";

const LOW_DISK_MEGABYTES = 500;
const SECOND_BEHIND = 20; // Seconds.
const MARKS = { ok: "✓", warn: "!", bad: "✕" };

// Each of the four checks below returns [grade, label].
function input({ parts, levels, uploads }) {
  if (
    Object.keys(parts).some((name) => parts[name] && /(input|microphone|feed|upload)$/.test(name))
  ) {
    return ["bad", "Input failed"];
  }
  if (Object.keys(levels).length) {
    return ["ok", "Input"];
  }
  return uploads ? ["ok", "Uploads"] : ["warn", "No radio input"];
}

function recogniser({ parts, delay, second, download }) {
  if (parts.recogniser && download) {
    return ["bad", "No speech model yet"];
  }
  if (delay > 2) {
    return ["warn", `Recogniser ${Math.round(delay)} s behind`];
  }
  if (parts.recogniser || parts["second listener"]) {
    return ["bad", parts.recogniser ? "Recogniser failed" : "Second listener failed"];
  }
  if (download) {
    return ["warn", "No second listener yet"];
  }
  const isBehind = second?.skipping || second?.delay > SECOND_BEHIND;
  return isBehind
    ? ["warn", `Second listener ${Math.round(second.delay)} s behind`]
    : ["ok", "Recogniser"];
}

function output({ parts, speaker }) {
  if (parts.voice || parts.speaker) {
    return ["bad", parts.voice ? "Voice failed" : "Speaker failed"];
  }
  if (speaker) {
    return ["ok", "Speaker"];
  }
  return isBlocked() ? ["warn", "Speaker off"] : ["ok", "Speaker: browser"];
}

function disk({ parts, free_megabytes: free }) {
  if (parts.journal || parts["clip store"]) {
    return ["bad", "Disk failed"];
  }
  const isLow = free !== null && free < LOW_DISK_MEGABYTES;
  return isLow ? ["warn", `Disk: ${free} MB left`] : ["ok", "Disk"];
}

const checks = (health) => [input, recogniser, output, disk].map((check) => check(health));

export function Health() {
  if (state.link !== "up") {
    return html`<ul class="health" aria-label="Health">
      <li class="warn">? Health unknown</li>
    </ul>`;
  }
  const levels = Object.entries(state.health.levels);
  return html`<ul class="health" aria-label="Health">
    ${checks(state.health).map(
      ([grade, label], index) =>
        html`<li class=${grade}>
          <span aria-hidden="true">${MARKS[grade]}</span> ${label}
          ${index === 0 &&
          levels.map(
            ([name, level]) =>
              html`<meter
                min="-70"
                max="0"
                value=${level}
                title=${name}
                aria-label="${name} level"
              />`,
          )}
        </li>`,
    )}
  </ul>`;
}
