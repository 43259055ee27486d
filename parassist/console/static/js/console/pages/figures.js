// This module formats numbers and dates for the training pages.
import { html } from "../../common/ui.js";

export const percent = (count, total) => (total ? `${Math.round((100 * count) / total)}%` : "–");

export const share = ([count, total]) => `${count} of ${total}`;

export const dated = (stamp) => stamp.slice(0, 16).replace("T", " ");

// Draw a row of large figures. Each is [value, label, grade].
export const Figures = ({ figures }) =>
  html`<ul class="figures">
    ${figures.map(
      ([value, label, grade]) =>
        html`<li class=${grade || ""}><strong>${value}</strong> <span>${label}</span></li>`,
    )}
  </ul>`;

// Format seconds since 1970 as local time, in the form that `dated` and a date field take.
export const localTime = (utc) =>
  new Date(Math.floor(utc) * 1000).toLocaleString("sv-SE").replace(" ", "T");

export const Progress = ({ text, share: done }) =>
  html`<p class="progress">
    <span>${text}: ${percent(done, 1)}</span>
    <progress max="1" value=${done} aria-label="Progress" />
  </p>`;
