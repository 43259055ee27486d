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
