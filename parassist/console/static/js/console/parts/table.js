// This module draws a table whose first column holds the rows' headings.
import { html } from "../../common/ui.js";

export function Table({ headings, rows, label }) {
  return html`<table aria-label=${label}>
    <thead>
      <tr>
        ${headings.map((heading) => html`<th>${heading}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        ([first, ...rest]) =>
          html`<tr>
            <th>${first}</th>
            ${rest.map((cell) => html`<td>${cell}</td>`)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}
