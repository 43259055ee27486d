// How the training pages write their numbers.
import { html } from "../../common/ui.js";

export const percent = (count, total) => (total ? `${Math.round((100 * count) / total)}%` : "–");

export const share = ([count, total]) => `${count} of ${total}`;

export const dated = (stamp) => stamp.slice(0, 16).replace("T", " ");

// Each is a value, what it is of, and a grade.
export const Figures = ({ figures }) =>
  html`<ul class="figures">
    ${figures.map(
      ([value, label, grade]) =>
        html`<li class=${grade || ""}><strong>${value}</strong> <span>${label}</span></li>`,
    )}
  </ul>`;
