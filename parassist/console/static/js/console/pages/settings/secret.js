// This module shows a new key or token, which the server gives out only once.
import { html } from "../../../common/ui.js";

export const Secret = ({ name, secret }) =>
  secret &&
  html`<label class="note">
    ${name}. Copy it now: it is not shown again.
    <input readonly value=${secret} onFocus=${({ target }) => target.select()} />
  </label>`;
