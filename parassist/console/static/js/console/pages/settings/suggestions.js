// These cards suggest words, from reviews and dispatchers' corrections. A person adds each one.
import { complain, request } from "../../../common/server.js";
import { html, useState } from "../../../common/ui.js";
import { Problem } from "../../parts/controls.js";
import { usePolled } from "../../parts/fetching.js";

const CAUTION = "These words would count with no question. Add them only if they never mean less.";

export function Suggestions({ draft, version, add }) {
  const [declined, setDeclined] = useState(0);
  const path = `/console/suggestions?v=${version}-${declined}`;
  const [found, problem] = usePolled(path, 1000, (each) => !each.is_done);
  const decline = ({ section, key, phrase }) =>
    request(
      `/console/suggestions/decline?${new URLSearchParams({ section, key, phrase })}`,
      {},
    ).then(() => setDeclined(declined + 1), complain);
  const card = (each) =>
    html`<section class="card" key=${each.text} aria-label="Suggested: ${each.phrase}">
      <div class="line">
        <b>${each.text} ${each.refusal ? "It cannot be added." : "Add it?"}</b>
        <span class="row">
          ${!each.refusal &&
          html`<button class="primary" onClick=${() => add(each)}>Add it</button>`}
          <button onClick=${() => decline(each)}>Never suggest it</button>
        </span>
      </div>
      ${each.refusal
        ? html`<p class="bad refused">${each.refusal}</p>`
        : each.is_grave && html`<p class="note">${CAUTION}</p>`}
      <small>${`As in “${each.examples.join("”, “")}”`}</small>
    </section>`;
  const isNew = ({ section, key, phrase }) => !draft[section]?.[key]?.includes(phrase);
  return html`${found?.suggestions.filter(isNew).map(card)}
    ${found?.is_done &&
    !found.suggestions.length &&
    html`<p class="dim">
      There is nothing to suggest. Words are suggested once people have corrected them twice, unless
      they are read rightly already.
    </p>`}
    ${found?.is_done === false &&
    html`<p class="dim">
      ${found.is_waiting
        ? "Words are suggested once no incident is open."
        : "Looking through the corrections for words to suggest…"}
    </p>`} <${Problem} text=${problem} />`;
}
